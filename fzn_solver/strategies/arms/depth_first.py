"""Depth-first search without clause learning, on an engine of its own that never restarts."""

from contextlib import suppress

from fzn_solver.engine.outcome import Outcome
from fzn_solver.errors import Stopped
from fzn_solver.heuristics.combinators import FirstOf, WarmStart
from fzn_solver.heuristics.tree_progress import TreeProgress
from fzn_solver.options.plan import ArmPlan
from fzn_solver.posting.network import Network
from fzn_solver.posting.readout import Readout
from fzn_solver.strategies.annotated import Annotated
from fzn_solver.strategies.arms.arm import Arm, Setup, Slice, Work
from fzn_solver.strategies.strategy import Cutoff, Run

#: The second engine waits until the solve has done this many times the work of posting it.
PAYBACK = 20
MOST_HANDLES = 500_000
#: In work units.
SLICE, VALUE_COST = 0.003, 1e-6
#: The reward for finishing all that is left of the tree.
TREE_REWARD = 150
REPLAY = Cutoff(30, "failures")


class DepthFirst(Arm):
    def __init__(self, setup: Setup, plan: ArmPlan) -> None:
        super().__init__(setup, plan)
        self.main = main = setup.network
        self.is_over = main.unbounded is not None or main.builder.handle_count() > MOST_HANDLES
        self.tree: Tree | None = None
        #: The tree has been searched for every solution with at least this gain.
        self.sought = 0 if main.objective is None else least_gain(main)

    def is_ready(self) -> bool:
        """It would find again what an enumeration has already given."""
        is_enumerating = self.main.objective is None and self.main.search.solutions > 0
        return not (self.is_over or is_enumerating) and self.setup.has_done(PAYBACK)

    def work(self, given: Slice) -> Work:
        main = self.main
        if self.tree is None:
            main.search.spend(self.setup.posting_work)
            # The first engine's next run sees the stop, and ends the solve in the usual way.
            with suppress(Stopped):
                self.tree = Tree(self.setup)
        if (tree := self.tree) is None:
            return 0
        search = tree.network.search
        if main.objective is not None:
            self.sought = max(self.sought, least_gain(main))
            search.require(handle_bound(tree.network, self.sought))
        before, finished = search.work_units, tree.progress.finished
        outcome = search.run(tree.progress, unit_cutoff=before + SLICE)
        main.search.spend(search.work_units - before)
        brancher = given.rest
        if outcome is Outcome.SOLUTION:
            brancher = FirstOf([WarmStart(tree.solution()), given.rest])
            main.search.spend(VALUE_COST * len(tree.main_views))
            if main.objective is not None:
                self.sought = least_gain(tree.network) + 1
            self.is_over = main.objective is None
        elif outcome is Outcome.EXHAUSTED:
            self.is_over = True
            if main.objective is None:
                main.builder.fail()
            else:
                most = handle_bound(main, self.sought) - 1
                main.builder.narrow(main.objective, main.builder.lb(main.objective), most)
        # Only a run of the first engine can give a solution, or end the solve.
        if outcome is not Outcome.CUTOFF:
            yield Run(brancher, (self.plan.name,), REPLAY, ends_at_solution=True, is_counted=True)
        return float(TREE_REWARD * (tree.progress.finished - finished) / max(1 - finished, 0.1))


class Tree:
    """The model's own search, as `--nogoods none` has it."""

    def __init__(self, setup: Setup) -> None:
        main, plan = setup.network, setup.plan
        own = setup.on_new_engine(plan.engine._replace(nogoods="none", blames_analysis=False))
        self.network = network = own.network
        self.progress = TreeProgress(Annotated(own.annotated, plan).brancher)
        variables = [
            variable
            for variable in main.model.source.variables
            if network.builder.is_posted(variable) and main.builder.is_posted(variable)
        ]
        main.search.spend(VALUE_COST * len(variables))
        self.readout = Readout(network.search.store, list(map(network.builder.view, variables)))
        self.main_views = list(map(main.builder.view, variables))

    def solution(self) -> list[tuple[int, int]]:
        """In the first engine's handles."""
        pairs = zip(self.main_views, self.readout.values(), strict=True)
        return [(x, (value - offset) // scale) for (x, scale, offset), value in pairs]


def least_gain(network: Network) -> int:
    """The objective's bound in the model's terms, negated if it is minimised."""
    assert network.objective is not None
    x, scale, offset = network.objective_view
    sign = 1 if x == network.objective else -1
    return scale * network.builder.lb(network.objective) + sign * offset


def handle_bound(network: Network, gain: int) -> int:
    """The least value of the objective's handle that gives so much."""
    x, scale, offset = network.objective_view
    return -(((offset if x == network.objective else -offset) - gain) // scale)
