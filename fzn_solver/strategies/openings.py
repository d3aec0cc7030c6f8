"""Dives for a first solution. A hint is only a decision, which the search may refute."""

from collections.abc import Iterator, Sequence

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
from fzn_solver.strategies.strategy import Cutoff, Run, Runs, Work

#: Failures for each run of a repair. One that must beat a solution gets the first few.
REPAIRS, RIVAL_REPAIRS = (10, 20, 30, 40, 60, 80, 120, 160, 240, 320), 4
#: A domain is taken for a time from this width on, unless it has no real lower bound.
TIME_WIDTH, NO_REAL_BOUND = 50, -(2**30)
FEWEST_COSTS = 4
#: In work units.
VALUE_COST = 1e-6


def open_search(setup: Setup) -> Runs:
    start, search = setup.plan.start, setup.network.search
    for opening in start.openings:
        if search.work_units > start.opening_work:
            return
        if search.solutions and setup.network.objective is None:
            return
        if (dive := _dive(setup, opening)) is not None:
            outcome = yield from setup.accounts.follow(opening.kind, _repair(setup, opening, dive))
            if outcome.solutions or not search.solutions:
                setup.accounts.openings[opening.kind] = search.solutions


def _repair(setup: Setup, opening: Opening, dive: Brancher) -> Work:
    """What has been in this dive's conflicts is decided first, so that the hints fit round it."""
    search, conflicts = setup.network.search, Vsids(Incumbent())
    repairs = setup.network.builder.learning and opening.kind != "reuse"
    brancher = FirstOf([*[conflicts] * repairs, dive, *setup.activity])
    search.observe(conflicts)
    for failures in REPAIRS[: RIVAL_REPAIRS if setup.has_solution else None]:
        cutoff = Cutoff(failures, "failures")
        report = yield Run(brancher, (opening.kind,), cutoff, ends_at_solution=True)
        if report.solutions or search.work_units > setup.plan.start.opening_work:
            break
    search.ignore(conflicts)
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
