"""Looks for cores on the solve's engine, and with `second_cores` on one of its own too.

The first engine holds the best objective at its root. Near the optimum that bound is what makes
assumptions fail, so a core holds most of them and says little. A second engine has no such bound.
"""

from contextlib import suppress

from fzn_solver.engine.outcome import Outcome
from fzn_solver.errors import Stopped
from fzn_solver.heuristics.annotations import AnnotatedSearch
from fzn_solver.heuristics.combinators import FirstOf, Replay
from fzn_solver.model.objective import Costs
from fzn_solver.options.plan import ArmPlan
from fzn_solver.posting.costs import find_costs
from fzn_solver.posting.network import Network
from fzn_solver.strategies.arms.arm import Arm, Setup, Slice, Work
from fzn_solver.strategies.cores.finder import SHORT, CoreFinder
from fzn_solver.strategies.cores.regrouping import MirroredRegrouping, Regrouping
from fzn_solver.strategies.learner import Learner
from fzn_solver.strategies.strategy import Cutoff, Report, Run

#: The second engine waits until the first has gone without a short core for this many times the
#: work of posting, and for this many units.
PAYBACK, DROUGHT = 2, 0.02
MOST_HANDLES = 2_000_000


class Cores(Arm):
    def __init__(self, setup: Setup, plan: ArmPlan) -> None:
        super().__init__(setup, plan)
        network = setup.network
        self.costs = find_costs(network)
        if self.costs is not None:
            self.finder = CoreFinder(network, Regrouping(network, self.costs), plan.restarts.scale)
        self.second: SecondEngine | None = None
        self.learner = Learner([1, 1], setup.plan.bandits.are_uniform)
        self.patience = max(PAYBACK * setup.posting_work, DROUGHT)
        self.patience *= setup.plan.engine.limits.payback
        self.idle_work = 0.0
        is_wanted = "second_cores" in setup.plan.switches
        self.may_split = is_wanted and network.builder.handle_count() < MOST_HANDLES

    def is_ready(self) -> bool:
        return self.costs is not None

    def work(self, given: Slice) -> Work:
        """Each engine gets work by the short cores that it finds."""
        search = self.setup.network.search
        before = search.work_units
        wants_both = self.second is not None or (self.idle_work >= self.patience and self.may_split)
        # It takes a run of the first engine to end the solve.
        wants_both = wants_both and not self.setup.network.stop.requested
        chosen = self.learner.choose([0, 1] if wants_both else [0])
        if chosen == 0:
            finder, found = self.finder, self.finder.short_cores
            finder.last = yield finder.next_run(given.rest)
        elif self.second is not None:
            finder, found = self.second.finder, self.second.finder.short_cores
            yield from self.second.work(given)
        else:
            assert self.costs is not None
            search.spend(self.setup.posting_work)
            with suppress(Stopped):
                self.second = SecondEngine(self.setup, self.plan, self.costs)
            return 0
        work, found = search.work_units - before, finder.short_cores - found
        self.idle_work = 0 if found else self.idle_work + work
        self.learner.update(chosen, work, found)
        return 0


class SecondEngine:
    """It starts from the plain sum again. Its cores, bound and solutions go to the first."""

    def __init__(self, main: Setup, arm: ArmPlan, costs: Costs) -> None:
        plan, self.main = main.plan, main
        self.network = network = Network(main.network.model, plan.engine, main.network.stop)
        self.shared_handles = network.builder.handle_count()
        annotated = AnnotatedSearch(network, plan.annotations, plan.seed, lambda _: None)
        own_costs = find_costs(network)
        assert own_costs is not None
        assert annotated.incumbent is not None
        assert main.annotated.incumbent is not None
        self.found, self.best = annotated.incumbent, main.annotated.incumbent
        self.version = -1
        self.rest = FirstOf(Setup(annotated, plan).activity)
        objective = MirroredRegrouping(network, own_costs, Regrouping(main.network, costs))
        self.finder = CoreFinder(network, objective, arm.restarts.scale)

    def work(self, given: Slice) -> Work:
        search, first, gain = self.network.search, self.main.network, self.network.objective
        assert gain is not None
        if self.version != self.best.version:
            self.version = self.best.version
            self.found.load(self.best.dump(), self.shared_handles)
        before, failures = search.work_units, search.failures
        run = self.finder.next_run(self.rest)
        assert run.cutoff is not None
        is_found = search.run(run.brancher, failures + run.cutoff.size) is Outcome.SOLUTION
        is_better = is_found and self.network.builder.lb(gain) >= first.builder.lb(gain)
        search.pass_solution()
        search.restart()
        self.finder.last = Report(0, search.failures - failures, is_found, 0)
        first.search.spend(search.work_units - before)
        ceiling = min(self.network.builder.ub(gain), first.builder.ub(gain))
        is_lower = ceiling < first.builder.ub(gain)
        first.builder.narrow(gain, first.builder.lb(gain), ceiling)
        if is_better or is_lower:
            brancher = FirstOf([Replay(self.found, self.shared_handles), given.rest])
            cutoff = Cutoff(SHORT, "failures") if is_better else Cutoff(0, "nodes")
            yield Run(brancher, ("cores",), cutoff, ends_at_solution=True, is_counted=True)
        return 0
