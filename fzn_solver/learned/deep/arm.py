"""The arm `deep`: neighbourhoods of the variables that a forest expects to change together."""

from fzn_solver.engine.brancher import Brancher
from fzn_solver.heuristics.combinators import FirstOf
from fzn_solver.learned.deep.changes import Changes
from fzn_solver.learned.deep.findings import Findings
from fzn_solver.learned.deep.names import Names
from fzn_solver.learned.deep.predictor import Training
from fzn_solver.options.plan import ArmPlan, ForestPlan
from fzn_solver.strategies.arms.arm import Arm, Setup, Slice, Work
from fzn_solver.strategies.learner import GainScale, Learner
from fzn_solver.strategies.lns.kinds import Kind, Selection
from fzn_solver.strategies.lns.moves import Moves
from fzn_solver.strategies.lns.orders import Orders

#: It is set up when the search has done so many work units, and this share of the work of posting.
LEAST_WORK, POSTINGS = 0.02, 0.3
#: The claim of `--deep`'s base to decide the freed variables, where the usual search has 1.
BASE_WEIGHT = 0.3
SHOWN_VARIABLES = 5
#: A fit holds the GIL, so it must stay short for a stop to be heeded.
MOST_TREES = 64


class ForestMoves(Moves):
    def __init__(self, setup: Setup, plan: ForestPlan) -> None:
        self.orders: Orders | None = None
        super().__init__(setup, setup.plan.seed + 2)
        handles, is_fixed = self.kinds.handles, setup.network.builder.is_fixed
        asked = {x >> 1 for phase in setup.annotated.deep_phases for x, _, _ in phase.views}
        places = [place for place, x in enumerate(handles) if not is_fixed(x)]
        named = [place for place in places if handles[place] >> 1 in asked] or places
        self.names = Names(setup.network, handles, setup.plan.annotations)
        times: list[int] = [] if self.orders is None else self.orders.timed
        trees, payback = min(plan.trees, MOST_TREES), setup.plan.engine.limits.payback
        training = Training(trees, plan.is_control, payback)
        self.changes = Changes(self.kinds, self.names, named, times, training)

    def available(self) -> dict[str, Kind]:
        kinds: dict[str, Kind] = {"forest": self.related}
        # Orders add literals, which only the heuristics of free search expect.
        if self.setup.plan.kind == "free" and (orders := Orders(self.kinds)).applies:
            self.orders, kinds["order_forest"] = orders, self.related_tasks
        return kinds

    def related(self, wanted: int) -> Selection:
        """The kept values go in from the least related on, so that a conflict undoes few."""
        return Selection(self.changes.companions(self.changes.next_seed()), wanted)

    def related_tasks(self, wanted: int) -> Selection:
        assert self.orders is not None
        timed, handles = set(self.orders.timed), self.kinds.handles
        times = [handles[place] & ~1 for place in self.related(wanted).nearest if place in timed]
        return self.orders.keep_order(times[: self.orders.share_of(wanted)])


class DeepArm(Arm):
    """The other arms' solutions are its probes. It has no work while its forest fails on them."""

    def __init__(self, setup: Setup, plan: ArmPlan, findings: Findings) -> None:
        super().__init__(setup, plan)
        assert setup.plan.forest is not None
        self.forest_plan = setup.plan.forest
        self.findings = findings
        self.search = setup.network.search
        self.moves: ForestMoves | None = None
        #: What may decide the freed variables before the rest does.
        self.firsts: list[list[Brancher]] = [[]]
        self.learner = Learner([1, BASE_WEIGHT], setup.plan.bandits.are_uniform)
        self.scale = GainScale()

    def is_ready(self) -> bool:
        if self.moves is None:
            least = LEAST_WORK * self.setup.plan.engine.limits.payback
            if self.search.work_units < least or not self.setup.has_done(POSTINGS):
                return False
            self.moves = self.set_up()
        changes = self.moves.changes
        if not changes.named:
            return False
        changes.follow()
        if changes.likely.refit():
            names = map(self.moves.names.name, changes.likeliest(SHOWN_VARIABLES, 0))
            self.findings.leaders = [name for name in names if name]
        if changes.together.refit():
            self.findings.note_fit()
        return changes.together.is_trusted

    def set_up(self) -> ForestMoves:
        moves, base = ForestMoves(self.setup, self.forest_plan), self.forest_plan.base
        self.findings.changes = moves.changes
        if base is not None:
            annotated = self.setup.annotated
            order = annotated.array_search(moves.kinds.views, base, annotated.deep_value_choice)
            self.firsts.append([order])
        return moves

    def work(self, given: Slice) -> Work:
        assert self.moves is not None
        self.findings.is_used = True
        chosen = self.learner.choose(range(len(self.firsts)))
        work, before = self.search.work_units, self.objective()
        yield from self.moves.improve(FirstOf([*self.firsts[chosen], given.rest]))
        gain = abs(self.objective() - before)
        self.findings.gain += self.setup.network.model.source.user_objective(gain)
        self.learner.update(chosen, self.search.work_units - work, self.scale.reward(gain))
        return 0

    def objective(self) -> int:
        """That of the best solution, in the model's own units, less a constant."""
        x, scale, _ = self.setup.network.objective_view
        assert self.setup.annotated.incumbent is not None
        return scale * self.setup.annotated.incumbent.values_of([x])[0]
