"""Rows for each global that has a relaxation. `definitions/` gives their meanings.

Each row is valid by itself, so a constraint may be left out after some of them.
"""

from collections import defaultdict
from collections.abc import Callable, Container, Iterable
from functools import partial
from itertools import filterfalse, pairwise, product
from math import prod

from fzn_solver.flatzinc.intset import IntSet
from fzn_solver.flatzinc.model import Operand
from fzn_solver.lp.writer import ONE_FORM, ZERO_FORM, LeftOut, Writer

Operands = list[Operand]
Terms = list[tuple[int, int]]
#: From a state, by a symbol, to a state, at a cost.
Arc = tuple[int, int, int, int]

#: The most entries of an element that get rows, and the most auxiliaries of one constraint.
MOST_ENTRIES, MOST_FLOWS = 100, 5000
#: Separating subtours takes memory in the square of this.
MOST_NODES = 1000


def _by_value(writer: Writer, xs: Operands, weights: list[int] | None = None) -> dict[int, Terms]:
    terms: dict[int, Terms] = defaultdict(list)
    for x, weight in zip(xs, weights or [1] * len(xs), strict=True):
        for value, form in writer.indicators(x).items():
            terms[value].append((weight, form))
    return terms


def _afford(writer: Writer, auxiliaries: int) -> bool:
    return auxiliaries <= MOST_FLOWS and writer.can_afford(auxiliaries)


def _split(writer: Writer, x: Operand, parts: dict[int, Terms]) -> None:
    """Each of its indicators is the sum of these auxiliaries."""
    for value, form in writer.indicators(x).items():
        writer.add([(-1, form), *parts.get(value, ())], (), 0, 0)


def times(writer: Writer, a: Operand, b: Operand, result: Operand) -> None:
    """McCormick's envelope."""
    for (i, p), (j, q) in product(enumerate(writer.bounds(a)), enumerate(writer.bounds(b))):
        sign = 1 if i == j else -1
        writer.add((), [(sign * q, a), (sign * p, b), (-sign, result)], None, sign * p * q)


def divide(writer: Writer, a: Operand, b: Operand, result: Operand) -> None:
    low, high = writer.bounds(b)
    if 0 < low == high:
        least = 0 if writer.bounds(a)[0] >= 0 else 1 - low
        writer.add((), [(1, a), (-low, result)], least, low - 1)


def extreme(sign: int, writer: Writer, result: Operand, xs: Operands) -> None:
    """A maximum is above the greatest lower bound by no more than all are above their own."""
    lows = [min(sign * end for end in writer.bounds(x)) for x in xs]
    for x in xs:
        writer.add((), [(sign, x), (-sign, result)], None, 0)
    if xs:
        writer.add((), [(sign, result), *((-sign, x) for x in xs)], None, max(lows) - sum(lows))


def binary_extreme(sign: int, writer: Writer, a: Operand, b: Operand, result: Operand) -> None:
    extreme(sign, writer, result, [a, b])


def absolute(writer: Writer, x: Operand, result: Operand) -> None:
    low, high = writer.bounds(x)
    for sign in (1, -1):
        writer.add((), [(sign, x), (-1, result)], None, 0)
    slope, width = abs(high) - abs(low), high - low
    writer.add((), [(width, result), (-slope, x)], None, width * abs(low) - slope * low)


def _choose(writer: Writer, choices: list[tuple[int, Operand]], result: Operand) -> None:
    """Exactly one form is 1, and the result is its entry."""
    if all(isinstance(entry, int) for _, entry in choices):
        writer.define(result, [(entry, form) for form, entry in choices if isinstance(entry, int)])
        return
    bounds = [(form, writer.bounds(entry)) for form, entry in choices]
    writer.add([(low, form) for form, (low, _) in bounds], [(-1, result)], None, 0)
    writer.add([(high, form) for form, (_, high) in bounds], [(-1, result)], 0, None)
    if len(choices) <= MOST_ENTRIES:
        for form, entry in choices:
            writer.add((), [(1, entry), (-1, result)], 0, 0, form)


def element(writer: Writer, i: Operand, base: int, xs: Operands, result: Operand) -> None:
    forms = writer.indicators(i).items()
    _choose(writer, [(form, xs[k - base]) for k, form in forms if 0 <= k - base < len(xs)], result)


def array_element(writer: Writer, i: Operand, xs: Operands, result: Operand) -> None:
    element(writer, i, 1, xs, result)


def element2d(
    writer: Writer,
    i: Operand,
    row_base: int,
    j: Operand,
    column_base: int,
    width: int,
    xs: Operands,
    result: Operand,
) -> None:
    if width <= 0 or not _afford(writer, writer.size(i) * writer.size(j)):
        return
    rows: dict[int, Terms] = defaultdict(list)
    columns: dict[int, Terms] = defaultdict(list)
    choices = []
    for row, column in product(writer.indicators(i), writer.indicators(j)):
        place = (row - row_base) * width + column - column_base
        if 0 <= column - column_base < width and 0 <= place < len(xs):
            form = writer.auxiliary()
            rows[row].append((1, form))
            columns[column].append((1, form))
            choices.append((form, xs[place]))
    _split(writer, i, rows)
    _split(writer, j, columns)
    _choose(writer, choices, result)


def all_different(writer: Writer, xs: Operands, exempt: Container[int] = ()) -> None:
    by_value = _by_value(writer, xs)
    is_permutation = len(by_value) == len(xs) and not any(value in exempt for value in by_value)
    for value, terms in by_value.items():
        if value not in exempt:
            writer.add(terms, (), 1 if is_permutation else None, 1)


def inverse(writer: Writer, f: Operands, f_base: int, g: Operands, g_base: int) -> None:
    all_different(writer, f)
    all_different(writer, g)
    for (i, x), (j, y) in product(enumerate(f, f_base), enumerate(g, g_base)):
        writer.add([(1, writer.equals(x, j)), (-1, writer.equals(y, i))], (), 0, 0)


def circuit(writer: Writer, successors: Operands, base: int) -> None:
    """Subtours are left to cuts."""
    all_different(writer, successors)
    if len(successors) > MOST_NODES:
        return
    arcs = [
        (tail, head - base, form)
        for tail, x in enumerate(successors)
        for head, form in writer.indicators(x).items()
        if 0 <= head - base < len(successors)
    ]
    writer.circuits.append((len(successors), arcs))


def table(writer: Writer, xs: Operands, cells: list[int]) -> None:
    """Clauses for the tuples that it lacks, if they are few, and else a flow through its rows."""
    if len(xs) == 2:
        writer.add_pairs(xs[0], xs[1], cells)
        return
    if not xs or len(cells) > MOST_FLOWS * len(xs):
        return
    domains = [writer.indicators(x) for x in xs]
    rows = dict.fromkeys(zip(*(cells[k :: len(xs)] for k in range(len(xs))), strict=True))
    writer.count(len(cells))
    if prod(map(len, domains)) <= 1.5 * len(rows):
        for row in filterfalse(rows.__contains__, product(*domains)):
            forms = [(1, domain[value]) for domain, value in zip(domains, row, strict=True)]
            writer.add(forms, (), None, len(xs) - 1)
        return
    if not _afford(writer, len(rows)):
        return
    parts: list[dict[int, Terms]] = [defaultdict(list) for _ in xs]
    for row in rows:
        if all(map(dict.__contains__, domains, row)):
            term = 1, writer.auxiliary()
            for by_value, value in zip(parts, row, strict=True):
                by_value[value].append(term)
    for x, by_value in zip(xs, parts, strict=True):
        _split(writer, x, by_value)


def _flow(
    writer: Writer,
    xs: Operands,
    start: int,
    arcs_from: Callable[[int, Iterable[int]], Iterable[Arc]],
    is_accepting: Callable[[int], bool],
) -> Terms:
    """One unit goes through the layers. Returns its cost."""
    layers: list[list[Arc]] = []
    states, size = {start: None}, 0
    for x in xs:
        layers.append([arc for state in states for arc in arcs_from(state, writer.indicators(x))])
        states = dict.fromkeys(arc[2] for arc in layers[-1])
        size += len(layers[-1])
        writer.count(8 * len(layers[-1]))
        if not _afford(writer, size):
            raise LeftOut
    costs: Terms = []
    #: For each state of the next layer that leads to the end, what leaves it.
    later: dict[int, Terms] = {state: [] for state in states if is_accepting(state)}
    for place in reversed(range(len(xs))):
        leaving: dict[int, Terms] = defaultdict(list)
        by_symbol: dict[int, Terms] = defaultdict(list)
        for source, symbol, target, cost in layers[place]:
            if target in later:
                form = writer.auxiliary()
                later[target].append((-1, form))
                leaving[source].append((1, form))
                by_symbol[symbol].append((1, form))
                costs.append((cost, form))
        _split(writer, xs[place], by_symbol)
        for terms in later.values() if place < len(xs) - 1 else ():
            writer.add(terms, (), 0, 0)
        later = leaving
    return costs


def regular(
    writer: Writer,
    xs: Operands,
    states: int,
    alphabet: IntSet,
    transitions: list[int],
    start: int,
    accepting: IntSet,
    costs: list[int] | None = None,
) -> Terms:
    places = {symbol: place for place, symbol in enumerate(alphabet)}

    def arcs_from(state: int, symbols: Iterable[int]) -> Iterable[Arc]:
        for symbol in symbols if 1 <= state <= states else ():
            if symbol in places and transitions[k := (state - 1) * len(places) + places[symbol]]:
                yield state, symbol, transitions[k], costs[k] if costs else 0

    return _flow(writer, xs, start, arcs_from, accepting.__contains__)


def cost_regular(
    writer: Writer,
    xs: Operands,
    states: int,
    width: int,
    transitions: list[int],
    start: int,
    accepting: IntSet,
    costs: list[int],
    total: Operand,
) -> None:
    alphabet = IntSet.between(1, width)
    terms = regular(writer, xs, states, alphabet, transitions, start, accepting, costs)
    writer.add(terms, [(-1, total)], 0, 0)


def mdd(
    writer: Writer,
    xs: Operands,
    _nodes: int,
    _levels: list[int],
    _edges: int,
    sources: list[int],
    labels: list[IntSet],
    targets: list[int],
) -> None:
    edges = defaultdict(list)
    for source, label, target in zip(sources, labels, targets, strict=True):
        edges[source].append((label, target))

    def arcs_from(node: int, symbols: Iterable[int]) -> Iterable[Arc]:
        return [(node, s, head, 0) for label, head in edges[node] for s in symbols if s in label]

    _flow(writer, xs, 1, arcs_from, lambda node: node == 0)


def count(
    low: int | None, high: int | None, writer: Writer, xs: Operands, value: Operand, n: Operand
) -> None:
    """The occurrences, less n, are in `low..high`."""
    least, most = writer.bounds(value)
    if least == most:
        writer.add([(1, writer.equals(x, least)) for x in xs], [(-1, n)], low, high)


def among(writer: Writer, n: Operand, xs: Operands, values: IntSet) -> None:
    forms = [(1, form) for x in xs for v, form in writer.indicators(x).items() if v in values]
    writer.add(forms, [(-1, n)], 0, 0)


def nvalue(writer: Writer, n: Operand, xs: Operands) -> None:
    by_value, used = _by_value(writer, xs), []
    if not _afford(writer, len(by_value)):
        return
    for terms in by_value.values():
        used.append(is_used := (-1, writer.auxiliary()))
        writer.add([is_used, *terms], (), 0, None)
        for term in terms:
            writer.add([is_used, term], (), None, 0)
    writer.add(used, [(1, n)], 0, 0)


def cardinality(writer: Writer, xs: Operands, cover: list[int], counts: Operands) -> None:
    for value, n in zip(cover, counts, strict=True):
        count(0, 0, writer, xs, value, n)


def cardinality_between(
    writer: Writer, xs: Operands, cover: list[int], lows: list[int], highs: list[int]
) -> None:
    for value, low, high in zip(cover, lows, highs, strict=True):
        count(low, high, writer, xs, value, 0)


def bin_packing(writer: Writer, capacity: int, bins: Operands, weights: list[int]) -> None:
    for terms in _by_value(writer, bins, weights).values():
        writer.add(terms, (), None, max(capacity, 0))


def bin_loads(
    low: int | None, writer: Writer, loads: Operands, base: int, bins: Operands, weights: list[int]
) -> None:
    by_value = _by_value(writer, bins, weights)
    for value, load in enumerate(loads, base):
        writer.add(by_value[value], [(-1, load)], low, 0)


def cumulative(
    writer: Writer,
    starts: Operands,
    durations: Operands,
    demands: Operands,
    capacity: Operand,
    presences: Operands | None = None,
) -> None:
    """The tasks' energy fits in the time that they span."""
    if not starts:
        return
    forms: Terms = []
    operands: list[tuple[int, Operand]] = []
    for length, demand, presence in zip(
        durations, demands, presences or [1] * len(starts), strict=True
    ):
        short, least = (max(writer.bounds(x)[0], 0) for x in (length, demand))
        is_present = writer.equals(presence, 1)
        if is_present == ONE_FORM:
            operands += [(least, length), (short, demand)]
            forms.append((-short * least, ONE_FORM))
        elif is_present != ZERO_FORM:
            forms.append((short * least, is_present))
    first = min(writer.bounds(start)[0] for start in starts)
    ends = zip(starts, durations, strict=True)
    last = max(writer.bounds(start)[1] + writer.bounds(length)[1] for start, length in ends)
    writer.add(forms, [*operands, (-max(last - first, 0), capacity)], None, 0)


def disjunctive(
    writer: Writer, starts: Operands, durations: Operands, presences: Operands | None = None
) -> None:
    """Also, the starts weighted by the durations are no earlier than with no idle time."""
    cumulative(writer, starts, durations, [1] * len(starts), 1, presences)
    tasks = [
        (writer.bounds(start)[0], length, start)
        for start, duration, presence in zip(
            starts, durations, presences or [1] * len(starts), strict=True
        )
        if (length := writer.bounds(duration)[0]) > 0 and writer.bounds(presence)[0] == 1
    ]
    if tasks:
        total, squares = (sum(task[1] ** power for task in tasks) for power in (1, 2))
        least = min(task[0] for task in tasks) * total + (total**2 - squares) // 2
        writer.add((), [task[1:] for task in tasks], least, None)


def increasing(writer: Writer, xs: Operands) -> None:
    for first, second in pairwise(xs):
        writer.add((), [(1, first), (-1, second)], None, 0)


RELAXATIONS: dict[str, Callable[..., object]] = {
    "int_times": times,
    "int_div": divide,
    "int_abs": absolute,
    "int_max": partial(binary_extreme, 1),
    "int_min": partial(binary_extreme, -1),
    "array_int_maximum": partial(extreme, 1),
    "array_int_minimum": partial(extreme, -1),
    "array_int_element": array_element,
    "array_bool_element": array_element,
    "array_var_int_element": array_element,
    "array_var_bool_element": array_element,
    "fzn_solver_element": element,
    "fzn_solver_bool_element": element,
    "fzn_solver_element2d": element2d,
    "fzn_solver_bool_element2d": element2d,
    "fzn_all_different_int": all_different,
    "fzn_alldifferent_except": all_different,
    "fzn_solver_inverse": inverse,
    "fzn_solver_circuit": circuit,
    "fzn_solver_subcircuit": circuit,
    "fzn_solver_table": table,
    "fzn_solver_bool_table": table,
    "fzn_solver_regular": regular,
    "fzn_solver_cost_regular": cost_regular,
    "fzn_mdd": mdd,
    "fzn_count_eq": partial(count, 0, 0),
    "fzn_count_leq": partial(count, 0, None),
    "fzn_count_lt": partial(count, 1, None),
    "fzn_count_geq": partial(count, None, 0),
    "fzn_count_gt": partial(count, None, -1),
    "fzn_among": among,
    "fzn_nvalue": nvalue,
    "fzn_global_cardinality": cardinality,
    "fzn_global_cardinality_closed": cardinality,
    "fzn_global_cardinality_low_up": cardinality_between,
    "fzn_global_cardinality_low_up_closed": cardinality_between,
    "fzn_bin_packing": bin_packing,
    "fzn_solver_bin_packing_capa": partial(bin_loads, None),
    "fzn_solver_bin_packing_load": partial(bin_loads, 0),
    "fzn_cumulative": cumulative,
    "fzn_solver_cumulative_opt": cumulative,
    "fzn_disjunctive": disjunctive,
    "fzn_solver_disjunctive_opt": disjunctive,
    "fzn_disjunctive_strict": disjunctive,
    "fzn_solver_disjunctive_strict_opt": disjunctive,
    "fzn_increasing_int": increasing,
    "fzn_increasing_bool": increasing,
}
