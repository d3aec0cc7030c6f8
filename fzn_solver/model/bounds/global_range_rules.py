"""How each global narrows the ranges of its arguments. A rule never removes a solution.

Rules run before posting, which is what refuses malformed arguments. So they must put up with those.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import partial
from itertools import pairwise
from math import inf

from fzn_solver.flatzinc.intset import IntSet
from fzn_solver.flatzinc.model import Operand
from fzn_solver.model.bounds.intervals import Bound, Interval, hull, negated
from fzn_solver.model.bounds.range_store import RangeStore, extent

Operands = Sequence[Operand]
Integers = Sequence[int]


def _narrow_all(store: RangeStore, xs: Operands, low: Bound, high: Bound) -> None:
    for x in xs:
        store.narrow(x, low, high)


def _ends(values: Integers) -> Interval:
    return min(values, default=inf), max(values, default=-inf)


def _set_ends(values: IntSet) -> Interval:
    return extent(values) if values else (inf, -inf)


def _table(store: RangeStore, xs: Operands, cells: Integers) -> None:
    for column, x in enumerate(xs):
        store.narrow(x, *_ends(cells[column :: len(xs)]))


def _regular(store: RangeStore, xs: Operands, _: int, alphabet: IntSet, *__: object) -> None:
    _narrow_all(store, xs, *_set_ends(alphabet))


def _cost_regular(
    store: RangeStore,
    xs: Operands,
    _states: int,
    width: int,
    _transitions: Integers,
    _start: int,
    _accepting: IntSet,
    costs: Integers,
    total: Operand,
) -> None:
    _narrow_all(store, xs, 1, width)
    store.narrow(total, len(xs) * min(costs, default=0), len(xs) * max(costs, default=0))


def _reachable(
    store: RangeStore, _tails: Integers, _heads: Integers, root: Operand, ns: Operands, _: Operands
) -> None:
    store.narrow(root, 1, len(ns))


def _mdd(
    store: RangeStore,
    xs: Operands,
    _node_count: int,
    levels: Integers,
    _edge_count: int,
    sources: Integers,
    labels: Sequence[IntSet],
    _targets: Integers,
) -> None:
    level_of = dict(enumerate(levels, 1))
    by_level = defaultdict(list)
    for source, label in zip(sources, labels, strict=False):
        by_level[level_of.get(source)].append(_set_ends(label))
    for level, x in enumerate(xs, 1):
        store.narrow(x, *hull(by_level[level]))


def _circuit(store: RangeStore, successors: Operands, base: int) -> None:
    _narrow_all(store, successors, base, base + len(successors) - 1)


def _inverse(store: RangeStore, f: Operands, f_base: int, g: Operands, g_base: int) -> None:
    _narrow_all(store, f, g_base, g_base + len(g) - 1)
    _narrow_all(store, g, f_base, f_base + len(f) - 1)


def _count(
    store: RangeStore, xs: Operands, value: Operand, n: Operand, least: Bound, most: Bound
) -> None:
    """n, less the number of occurrences, is from `least` to `most`."""
    store.narrow(n, least, len(xs) + most)
    needed = store.get(n)[0] - most
    if needed > 0:
        store.narrow(value, *hull(map(store.get, xs)))
    if needed >= len(xs):
        _narrow_all(store, xs, *store.get(value))


def _among(store: RangeStore, n: Operand, xs: Operands, values: IntSet) -> None:
    store.narrow(n, 0, len(xs))
    if store.get(n)[0] == len(xs):
        _narrow_all(store, xs, *_set_ends(values))


def _nvalue(store: RangeStore, n: Operand, xs: Operands) -> None:
    store.narrow(n, min(1, len(xs)), len(xs))
    if xs and store.get(n)[1] == 1:
        lows, highs = zip(*map(store.get, xs), strict=True)
        _narrow_all(store, xs, max(lows), min(highs))


def _bounded_cardinality(
    store: RangeStore,
    xs: Operands,
    cover: Integers,
    lows: Sequence[Bound],
    *_: object,
    is_closed: bool,
) -> None:
    if is_closed or sum(dict(zip(cover, lows, strict=False)).values()) >= len(xs):
        _narrow_all(store, xs, *_ends(cover))


def _cardinality(
    store: RangeStore, xs: Operands, cover: Integers, counts: Operands, is_closed: bool
) -> None:
    _narrow_all(store, counts, 0, len(xs))
    _bounded_cardinality(store, xs, cover, [store.get(n)[0] for n in counts], is_closed=is_closed)


def _capacities(
    store: RangeStore, limits: Operands, base: int, bins: Operands, _weights: Integers
) -> None:
    _narrow_all(store, bins, base, base + len(limits) - 1)


def _loads(
    store: RangeStore, loads: Operands, base: int, bins: Operands, weights: Integers
) -> None:
    _capacities(store, loads, base, bins, weights)
    _narrow_all(store, loads, 0, sum(weights))


def _arg_extremum(
    store: RangeStore, xs: Operands, base: int, index: Operand, is_maximum: bool
) -> None:
    store.narrow(index, base, base + len(xs) - 1)
    first, last = (int(end) - base for end in store.get(index))
    ranges = [store.get(x) if is_maximum else negated(store.get(x)) for x in xs]
    top = hull(ranges[first : last + 1])[1]
    floor = max(low for low, _ in ranges)
    for place, x in enumerate(xs):
        allowed = (floor if first == place == last else -inf), top
        store.narrow(x, *(allowed if is_maximum else negated(allowed)))


def _increasing(store: RangeStore, xs: Operands) -> None:
    for x, successor in pairwise(xs):
        store.narrow(successor, store.get(x)[0], inf)
    for x, predecessor in pairwise(reversed(xs)):
        store.narrow(predecessor, -inf, store.get(x)[1])


def _lex(store: RangeStore, xs: Operands, ys: Operands) -> None:
    for x, y in zip(xs, ys, strict=False):
        _increasing(store, (x, y))
        if store.get(x)[0] < store.get(y)[1]:
            return


def _seq_precede_chain(store: RangeStore, xs: Operands) -> None:
    for place, x in enumerate(xs, 1):
        store.narrow(x, -inf, place)


def _disjunctive(store: RangeStore, _starts: Operands, durations: Operands, *_: object) -> None:
    _narrow_all(store, durations, 0, inf)


def _cumulative(
    store: RangeStore,
    starts: Operands,
    durations: Operands,
    demands: Operands,
    capacity: Operand,
    presences: Operands | None = None,
) -> None:
    if starts:
        _narrow_all(store, [*durations, *demands, capacity], 0, inf)
    tasks = zip(durations, demands, presences or [True] * len(starts), strict=False)
    for duration, demand, presence in tasks:
        if store.get(duration)[0] > 0 and store.get(presence)[0] == 1:
            _increasing(store, (demand, capacity))


GLOBAL_RULES: dict[str, Callable[..., None]] = {
    "fzn_solver_table": _table,
    "fzn_solver_regular": _regular,
    "fzn_solver_cost_regular": _cost_regular,
    "fzn_mdd": _mdd,
    "fzn_solver_reachable": _reachable,
    "fzn_solver_circuit": _circuit,
    "fzn_solver_subcircuit": _circuit,
    "fzn_solver_inverse": _inverse,
    "fzn_count_eq": partial(_count, least=0, most=0),
    "fzn_count_leq": partial(_count, least=-inf, most=0),
    "fzn_count_lt": partial(_count, least=-inf, most=-1),
    "fzn_count_geq": partial(_count, least=0, most=inf),
    "fzn_count_gt": partial(_count, least=1, most=inf),
    "fzn_among": _among,
    "fzn_nvalue": _nvalue,
    "fzn_global_cardinality": partial(_cardinality, is_closed=False),
    "fzn_global_cardinality_closed": partial(_cardinality, is_closed=True),
    "fzn_global_cardinality_low_up": partial(_bounded_cardinality, is_closed=False),
    "fzn_global_cardinality_low_up_closed": partial(_bounded_cardinality, is_closed=True),
    "fzn_solver_bin_packing_capa": _capacities,
    "fzn_solver_bin_packing_load": _loads,
    "fzn_solver_arg_max": partial(_arg_extremum, is_maximum=True),
    "fzn_solver_arg_min": partial(_arg_extremum, is_maximum=False),
    "fzn_increasing_int": _increasing,
    "fzn_lex_less_int": _lex,
    "fzn_lex_lesseq_int": _lex,
    "fzn_seq_precede_chain_int": _seq_precede_chain,
    "fzn_cumulative": _cumulative,
    "fzn_solver_cumulative_opt": _cumulative,
    "fzn_disjunctive": _disjunctive,
    "fzn_disjunctive_strict": _disjunctive,
    "fzn_solver_disjunctive_opt": _disjunctive,
    "fzn_solver_disjunctive_strict_opt": _disjunctive,
}
