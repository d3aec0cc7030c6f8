"""Finds bounds for the variables that a model leaves unbounded, in exact arithmetic."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from heapq import heapify, heappop, heappush
from math import inf
from typing import NamedTuple

from fzn_solver.flatzinc.intset import IntSet
from fzn_solver.flatzinc.items import Constraint, Variable
from fzn_solver.flatzinc.model import Model
from fzn_solver.model.bounds.intervals import Bound
from fzn_solver.model.bounds.range_rules import RULES
from fzn_solver.model.bounds.range_store import LIMIT, Contradiction, RangeStore
from fzn_solver.model.domains import ModelDomains

__all__ = ["LIMIT", "Ranges", "bound_domains", "infer_ranges"]

#: Small improvements are followed up for this many passes over the constraints, plus
#: `_EXTRA_WORK` operands. After that only those that change a bound's bit length are.
_PASSES = 2
_EXTRA_WORK = 3000
_WORK_BETWEEN_CHECKPOINTS = 1000


class Ranges(NamedTuple):
    #: For each variable declared unbounded on a side. None where no bound was found.
    #: A bound may lie past ±LIMIT.
    bounds: dict[Variable, tuple[int | None, int | None]]
    #: A constraint that leaves some variable with a finite bound past ±LIMIT. If that bound is
    #: too large to write down, as a power can be, `bounds` has None for it.
    overflow: Constraint | None


def bound_domains(
    model: Model, domains: ModelDomains, checkpoint: Callable[[], object]
) -> Ranges | None:
    """Give the domains the bounds that the constraints imply."""
    ranges = infer_ranges(model, checkpoint)
    if ranges is None:
        domains.is_contradictory = True
        return None
    for variable, (low, high) in ranges.bounds.items():
        domains.open_sides.extend((variable, side) for side in (0, 1) if (low, high)[side] is None)
        bounds = IntSet.between(-LIMIT if low is None else low, LIMIT if high is None else high)
        domains.confine(variable, bounds)
    return ranges


def infer_ranges(
    model: Model,
    checkpoint: Callable[[], object],
    cut: tuple[Variable, int | None, int | None] | None = None,
) -> Ranges | None:
    """Bounds that hold in every solution, or None if there is provably no solution.

    `cut` gives one variable a further lower and upper bound. `checkpoint` is called every few
    milliseconds and may raise. The constraints' arguments must have the right types and lengths.
    """
    unbounded = [
        variable
        for variable in model.variables
        if (pieces := variable.domain.ranges) and (pieces[0][0] < -LIMIT or pieces[-1][1] > LIMIT)
    ]
    if not unbounded:
        return Ranges({}, None)
    try:
        store = RangeStore(model.variables)
        if cut is not None:
            variable, low, high = cut
            store.narrow(variable, -inf if low is None else low, inf if high is None else high)
        indices = {variable.index for variable in unbounded}
        _propagate(store, list(_scopes(model, checkpoint, touching=indices)), checkpoint)
        if store.overflow() is not None:
            # The rest of the model may keep the bounded variables well inside their domains.
            _propagate(store, list(_scopes(model, checkpoint, touching=None)), checkpoint)
    except Contradiction:
        return None
    bounds = {}
    for variable in unbounded:
        start, end = store.get(variable)
        bounds[variable] = (_finite(start), _finite(end))
    return Ranges(bounds, store.overflow())


def _finite(bound: Bound) -> int | None:
    return None if isinstance(bound, float) else int(bound)


class _Scope(NamedTuple):
    constraint: Constraint
    variable_indices: list[int]
    #: How many operands its rule looks at.
    cost: int


def _scopes(
    model: Model, checkpoint: Callable[[], object], touching: set[int] | None
) -> Iterator[_Scope]:
    """The constraints that have a rule and, if `touching` is given, one of those variables."""
    work = 0
    for constraint in model.constraints:
        if constraint.name not in RULES:
            continue
        indices = []
        cost = len(constraint.args)
        for argument in constraint.args:
            if type(argument) is Variable:
                indices.append(argument.index)
            elif type(argument) is list:
                indices += [x.index for x in argument if type(x) is Variable]
                cost += len(argument)
        if touching is None or not touching.isdisjoint(indices):
            yield _Scope(constraint, indices, cost)
        work += cost
        if work > _WORK_BETWEEN_CHECKPOINTS:
            checkpoint()
            work = 0


def _propagate(store: RangeStore, scopes: list[_Scope], checkpoint: Callable[[], object]) -> None:
    # By variable, the constraints that ran since it last woke any. Waking empties the list, so a
    # variable in very many constraints is no dearer to narrow than another.
    watchers: defaultdict[int, list[int]] = defaultdict(list)
    # Cheap constraints go first, or a long sum would run again for each link of a chain.
    # Those of like cost take turns.
    ranks = [(scope.cost // 8).bit_length() for scope in scopes]
    queue = [(rank, position, position) for position, rank in enumerate(ranks)]
    heapify(queue)
    is_queued = [True] * len(scopes)
    turn = len(scopes)
    budget = _PASSES * sum(scope.cost for scope in scopes) + _EXTRA_WORK
    work = next_checkpoint = 0
    while queue:
        position = heappop(queue)[2]
        is_queued[position] = False
        constraint, indices, cost = scopes[position]
        for index in indices:
            watchers[index].append(position)
        store.cause = constraint
        RULES[constraint.name](store, *constraint.args)
        work += cost
        if work > next_checkpoint:
            checkpoint()
            next_checkpoint = work + _WORK_BETWEEN_CHECKPOINTS
        for index, is_leap in store.changes:
            if is_leap or work < budget:
                for watcher in watchers.pop(index, ()):
                    if not is_queued[watcher]:
                        is_queued[watcher] = True
                        turn += 1
                        heappush(queue, (ranks[watcher], turn, watcher))
        store.changes.clear()
