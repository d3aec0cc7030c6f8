"""Dives for a first solution. A hint is only a decision, which the search may refute."""

from collections import deque
from collections.abc import Iterator, Sequence
from math import inf

from fzn_solver.engine.brancher import Brancher
from fzn_solver.flatzinc.items import Variable
from fzn_solver.heuristics.by_domain import InputOrder, MaxRegret
from fzn_solver.heuristics.choice import Incumbent
from fzn_solver.heuristics.combinators import FirstOf, InOrder, WarmStart
from fzn_solver.heuristics.completion import BLOCK
from fzn_solver.heuristics.vsids import Vsids
from fzn_solver.options.start import Opening
from fzn_solver.posting.costs import find_costs
from fzn_solver.strategies.arms.arm import Setup
from fzn_solver.strategies.restarts import luby
from fzn_solver.strategies.strategy import Cutoff, Run, Runs, Work

#: Failures for each run of a repair. One that must beat a solution gets the first few.
REPAIRS, RIVAL_REPAIRS = (10, 20, 30, 40, 60, 80, 120, 160, 240, 320), 4
#: Until there is a solution, the repairs go on with this share of the work, in Luby runs.
LATER_SHARE, LATER_REPAIR = 0.15, 50
#: A domain is taken for a time from this width on, unless it has no real lower bound.
TIME_WIDTH, NO_REAL_BOUND = 50, -(2**30)
FEWEST_COSTS = 4
#: In work units.
VALUE_COST = 1e-6


class Openings:
    def __init__(self, setup: Setup) -> None:
        self.setup = setup
        self.search = setup.network.search
        #: Those that may go on, with the cutoffs of their next runs.
        self.unfinished: deque[tuple[Dive, Iterator[int]]] = deque()
        self.work = 0.0

    def begin(self) -> Runs:
        setup, search = self.setup, self.search
        for opening in setup.plan.start.openings:
            if search.solutions and setup.network.objective is None:
                return
            if (brancher := _dive(setup, opening)) is None:
                continue
            dive = Dive(setup, opening, brancher)
            if search.work_units <= setup.plan.start.opening_work:
                cutoffs = REPAIRS[: RIVAL_REPAIRS if setup.has_solution else None]
                yield from self.follow(dive, cutoffs, setup.plan.start.opening_work)
            self.unfinished.append((dive, luby(LATER_REPAIR)))

    def is_due(self) -> bool:
        is_owed = self.work < LATER_SHARE * self.search.work_units
        return is_owed and bool(self.unfinished) and not self.search.solutions

    def go_on(self) -> Runs:
        dive, cutoffs = self.unfinished[0]
        self.unfinished.rotate(-1)
        yield from self.follow(dive, [next(cutoffs)], inf)

    def follow(self, dive: "Dive", cutoffs: Sequence[int], end: float) -> Runs:
        accounts = self.setup.accounts
        outcome = yield from accounts.follow(dive.kind, dive.repair(cutoffs, end))
        self.work += outcome.work
        if outcome.solutions or not self.search.solutions:
            accounts.openings[dive.kind] = self.search.solutions


class Dive:
    """What has been in its own conflicts is decided first, so that the hints fit round that."""

    def __init__(self, setup: Setup, opening: Opening, brancher: Brancher) -> None:
        self.kind, self.search = opening.kind, setup.network.search
        self.conflicts = Vsids(Incumbent())
        is_led = setup.network.builder.learning and opening.kind != "reuse"
        self.brancher = FirstOf([*[self.conflicts] * is_led, brancher, *setup.activity])

    def repair(self, cutoffs: Sequence[int], end: float) -> Work:
        self.search.observe(self.conflicts)
        for failures in cutoffs:
            cutoff = Cutoff(failures, "failures")
            report = yield Run(self.brancher, (self.kind,), cutoff, ends_at_solution=True)
            if report.solutions or self.search.work_units > end:
                break
        self.search.ignore(self.conflicts)
        return 0


def _dive(setup: Setup, opening: Opening) -> Brancher | None:
    if opening.kind == "cheapest":
        return _cheapest(setup)
    builder = setup.network.builder
    hints = list(_hints(setup, opening.values))
    if opening.kind != "order":
        return WarmStart((x, value) for x, value, _ in hints) if hints else None
    times = {
        x: past
        for x, _, past in hints
        if NO_REAL_BOUND < builder.lb(x) <= builder.ub(x) - TIME_WIDTH
    }
    if len(times) < 2:
        return None
    others = WarmStart((x, value) for x, value, _ in hints if x not in times)
    ordered = [(x, 1, 0) for x in sorted(times, key=times.__getitem__)]
    return FirstOf([others, InputOrder(ordered, "indomain_min")])


def _hints(setup: Setup, values: Sequence[int | None]) -> Iterator[tuple[int, int, int]]:
    """Each has a handle, its value, and that in the model's terms. The search's own come first."""
    network, builder = setup.network, setup.network.builder
    network.search.spend(VALUE_COST * len(values))
    searched = {view[0] >> 1 for view, _ in setup.annotated.choices}
    objective = -1 if network.objective is None else network.objective >> 1
    later = []
    for operand, past in zip(network.model.source.output_operands(), values, strict=True):
        if past is not None and isinstance(operand, Variable):
            x, scale, offset = builder.view(operand)
            value = (past - offset) // scale
            if x >> 1 == objective or builder.is_fixed(x) or abs(value) >= 2**62:
                continue
            if x >> 1 in searched:
                yield x, value, past
            else:
                later.append((x, value, past))
    yield from later


def _cheapest(setup: Setup) -> Brancher | None:
    """First the term that would lose most by its second-best value."""
    costs = find_costs(setup.network)
    if costs is None or len(costs.weights) < FEWEST_COSTS:
        return None
    views = [(cost, weight, 0) for cost, weight in costs.weights.items()]
    setup.network.search.spend(VALUE_COST * len(views))
    blocks = (views[first : first + BLOCK] for first in range(0, len(views), BLOCK))
    return InOrder(MaxRegret(block, "indomain_min") for block in blocks)
