"""Cells for each global that local search models. `definitions/` gives their meanings."""

from collections import Counter
from collections.abc import Callable
from functools import partial
from itertools import pairwise

from fzn_solver.flatzinc.intset import INFINITY, IntSet
from fzn_solver.flatzinc.model import Operand
from fzn_solver.local.graph import Kind
from fzn_solver.local.parts import NOT_NEGATIVE, NOT_POSITIVE, NOT_ZERO, Matrix, Parts, TooLarge

Operands = list[Operand]


def _indices(base: int, count: int) -> IntSet:
    return IntSet.between(base, base + count - 1)


def arithmetic(kind: Kind, parts: Parts, a: Operand, b: Operand, result: Operand) -> None:
    inputs = parts.cells([a, b])
    if kind in (Kind.DIVIDE, Kind.MODULO):
        parts.require(inputs[1], NOT_ZERO)
    parts.graph.equate(parts.graph.function(kind, inputs), result)


def extreme(kind: Kind, parts: Parts, result: Operand, xs: Operands) -> None:
    if xs:
        parts.graph.equate(parts.graph.function(kind, parts.cells(xs)), result)
    else:
        parts.fail()


def _magnitude(parts: Parts, cell: int) -> int:
    if parts.graph.bounds(cell)[0] >= 0:
        return cell
    return parts.graph.function(Kind.MAXIMUM, [cell, parts.graph.sum([(-1, cell)])])


def absolute(parts: Parts, x: Operand, result: Operand) -> None:
    parts.graph.equate(_magnitude(parts, parts.graph.operand(x)), result)


def parity(parts: Parts, xs: Operands) -> None:
    graph = parts.graph
    total = graph.sum([(1, cell) for cell in parts.cells(xs)])
    graph.equate(graph.function(Kind.MODULO, [total, graph.constant(2)]), 1)


def element2d(
    parts: Parts,
    i: Operand,
    row_base: int,
    j: Operand,
    column_base: int,
    columns: int,
    xs: Operands,
    result: Operand,
) -> None:
    if not 0 < columns <= len(xs):
        parts.fail()
        return
    row, column = parts.cells([i, j])
    parts.require(row, _indices(row_base, len(xs) // columns))
    parts.require(column, _indices(column_base, columns))
    shape = row_base, column_base, columns
    matrix = parts.shared((id(xs), shape), lambda: parts.matrix(parts.cells(xs), *shape))
    parts.graph.equate(parts.element(row, column, matrix), result)


def element(parts: Parts, i: Operand, base: int, xs: Operands, result: Operand) -> None:
    element2d(parts, 0, 0, i, base, len(xs), xs, result)


def array_element(parts: Parts, i: Operand, xs: Operands, result: Operand) -> None:
    element(parts, i, 1, xs, result)


def all_different(parts: Parts, xs: Operands, exempt: IntSet | None = None) -> None:
    parts.all_different(parts.cells(xs), exempt or IntSet())


def _permutation(parts: Parts, xs: Operands, base: int) -> list[int]:
    cells = parts.cells(xs)
    for cell in cells:
        parts.require(cell, _indices(base, len(xs)))
    for load in parts.loads(cells, range(base, base + len(xs))).values():
        parts.graph.limit(load, IntSet.between(-INFINITY, 1))
    return cells


def inverse(parts: Parts, f: Operands, f_base: int, g: Operands, g_base: int) -> None:
    if len(f) != len(g):
        parts.fail()
        return
    # With its index for a weight, the one item that has a value gives the inverse.
    indices = list(range(f_base, f_base + len(f)))
    loads = parts.loads(_permutation(parts, f, g_base), range(g_base, g_base + len(g)), indices)
    for value, result in enumerate(g, g_base):
        parts.graph.equate(loads[value], result)


def subcircuit(parts: Parts, successors: Operands, base: int) -> None:
    graph, cells = parts.graph, _permutation(parts, successors, base)
    if cells:
        graph.limit(graph.function(Kind.CIRCUIT, cells, graph.store([base])), NOT_POSITIVE)


def circuit(parts: Parts, successors: Operands, base: int) -> None:
    subcircuit(parts, successors, base)
    for node, cell in enumerate(parts.cells(successors), base):
        parts.require(cell, _indices(node, 1).complement())


def table(parts: Parts, xs: Operands, rows: list[int]) -> None:
    graph = parts.graph
    if xs:
        data = parts.shared((id(rows), len(xs)), lambda: graph.store([len(rows) // len(xs), *rows]))
        graph.limit(graph.function(Kind.TABLE, parts.cells(xs), data), NOT_POSITIVE)


def regular(
    parts: Parts,
    xs: Operands,
    states: int,
    alphabet: IntSet,
    transitions: list[int],
    start: int,
    accepting: IntSet,
) -> None:
    """Each rejected symbol is a violation, after which the word goes on from a likely state."""
    graph = parts.graph
    if len(alphabet.ranges) != 1 or not 1 <= start <= states:
        raise TooLarge
    width = alphabet.size

    def matrices() -> list[Matrix]:
        columns = [Counter(filter(None, transitions[place::width])) for place in range(width)]
        likely = [max(counts, key=counts.__getitem__, default=start) for counts in columns]
        targets = [state or likely[place % width] for place, state in enumerate(transitions)]
        rejections = [int(state == 0) for state in transitions]
        return [
            parts.matrix(parts.cells(entries), 1, alphabet.low, width)
            for entries in (targets, rejections)
        ]

    targets, rejections = parts.shared((id(transitions), alphabet, start), matrices)
    state = graph.constant(start)
    for symbol in parts.cells(xs):
        parts.require(symbol, alphabet)
        graph.limit(parts.element(state, symbol, rejections), NOT_POSITIVE)
        state = parts.element(state, symbol, targets)
    verdicts = parts.cells(int(each not in accepting) for each in range(1, states + 1))
    matrix = parts.matrix(verdicts, 0, 1, states)
    graph.limit(parts.element(graph.constant(0), state, matrix), NOT_POSITIVE)


def count(excess: IntSet | None, parts: Parts, xs: Operands, value: Operand, n: Operand) -> None:
    """`excess` holds what n may have more than the occurrences. None makes it their number."""
    graph, cells = parts.graph, parts.cells(xs)
    if isinstance(value, int):
        tests = [graph.equals(cell, value) for cell in cells]
    else:
        tests = [graph.equals(parts.difference(cell, graph.operand(value)), 0) for cell in cells]
    total = graph.sum([(1, test) for test in tests])
    if excess is None:
        graph.equate(total, n)
    else:
        graph.limit(parts.difference(graph.operand(n), total), excess)


def among(parts: Parts, n: Operand, xs: Operands, values: IntSet) -> None:
    cells = parts.cells(xs)
    hull = parts.hull(cells)
    values &= IntSet.between(hull.start, hull.stop - 1)
    parts.afford(values.size)
    loads = parts.loads(cells, list(values))
    parts.graph.equate(parts.graph.sum([(1, loads[value]) for value in values]), n)


def nvalue(parts: Parts, n: Operand, xs: Operands) -> None:
    graph, cells = parts.graph, parts.cells(xs)
    loads = parts.loads(cells, parts.hull(cells)).values()
    graph.equate(graph.sum([(-1, graph.equals(load, 0)) for load in loads], len(loads)), n)


def cardinality(
    is_closed: bool,
    parts: Parts,
    xs: Operands,
    cover: list[int],
    counts: Operands,
    highs: Operands | None = None,
) -> None:
    """With `highs`, the counts are lower bounds."""
    graph, cells, values = parts.graph, parts.cells(xs), IntSet.of(cover)
    for cell in cells if is_closed else []:
        parts.require(cell, values)
    loads = parts.loads(cells, cover)
    for place, value in enumerate(cover):
        low, high = counts[place], (highs or counts)[place]
        if isinstance(low, int) and isinstance(high, int):
            parts.require(loads[value], IntSet.between(low, high))
        else:
            graph.equate(loads[value], low)
    if values.size < len(cover) and (highs is None or is_closed):
        total = graph.sum([(1, cell) for cell in parts.cells(counts)])
        parts.require(total, IntSet.between(-INFINITY, len(xs)))


def bin_packing(parts: Parts, capacity: int, bins: Operands, weights: list[int]) -> None:
    cells = parts.cells(bins)
    for load in parts.loads(cells, parts.hull(cells), weights).values():
        parts.graph.limit(load, IntSet.between(-INFINITY, capacity))


def _bin_loads(parts: Parts, size: int, base: int, bins: Operands, weights: list[int]) -> list[int]:
    cells = parts.cells(bins)
    for cell in cells:
        parts.require(cell, _indices(base, size))
    return list(parts.loads(cells, range(base, base + size), weights).values())


def bin_capacities(
    parts: Parts, capacities: list[int], base: int, bins: Operands, weights: list[int]
) -> None:
    loads = _bin_loads(parts, len(capacities), base, bins, weights)
    for load, capacity in zip(loads, capacities, strict=True):
        parts.graph.limit(load, IntSet.between(-INFINITY, capacity))


def bin_loads(parts: Parts, loads: Operands, base: int, bins: Operands, weights: list[int]) -> None:
    for cell, load in zip(_bin_loads(parts, len(loads), base, bins, weights), loads, strict=True):
        parts.graph.equate(cell, load)


def cumulative(
    parts: Parts,
    starts: Operands,
    durations: Operands,
    demands: Operands,
    capacity: Operand,
    presences: Operands | None = None,
) -> None:
    graph = parts.graph
    if not starts:
        return
    for cell in parts.cells([capacity, *durations, *demands]):
        parts.require(cell, NOT_NEGATIVE)
    inputs = [graph.operand(capacity)]
    for place, task in enumerate(zip(starts, durations, demands, strict=True)):
        inputs += parts.cells(task)
        if presences is not None:
            inputs[-1] = graph.function(Kind.TIMES, [inputs[-1], graph.operand(presences[place])])
    graph.limit(graph.function(Kind.CUMULATIVE, inputs), NOT_POSITIVE)


def _keep_apart(
    parts: Parts, axes: list[tuple[Operands, Operands]], switches: list[list[int]]
) -> None:
    """Of two boxes, one ends before the other starts on some axis, or one has a switch at zero."""
    graph = parts.graph
    sides = [(parts.cells(starts), parts.cells(sizes)) for starts, sizes in axes]
    switches = [[cell for cell in each if graph.bounds(cell)[0] <= 0] for each in switches]
    for i, j in parts.pairs(list(range(len(switches)))):
        ways = [
            graph.sum([(1, starts[first]), (1, sizes[first]), (-1, starts[second])])
            for starts, sizes in sides
            for first, second in ((i, j), (j, i))
        ]
        graph.limit(graph.function(Kind.MINIMUM, ways + switches[i] + switches[j]), NOT_POSITIVE)


def disjunctive(
    is_strict: bool,
    parts: Parts,
    starts: Operands,
    durations: Operands,
    presences: Operands | None = None,
) -> None:
    lengths = parts.cells(durations)
    for cell in lengths:
        parts.require(cell, NOT_NEGATIVE)
    present = parts.cells(presences or [1] * len(starts))
    switches = [[p] if is_strict else [p, d] for p, d in zip(present, lengths, strict=True)]
    try:
        _keep_apart(parts, [(starts, durations)], switches)
    except TooLarge:
        cumulative(parts, starts, durations, [1] * len(starts), 1, presences)


def diffn(
    is_strict: bool, parts: Parts, xs: Operands, ys: Operands, widths: Operands, heights: Operands
) -> None:
    switches = [
        [] if is_strict else [_magnitude(parts, cell) for cell in parts.cells(sizes)]
        for sizes in zip(widths, heights, strict=True)
    ]
    _keep_apart(parts, [(xs, widths), (ys, heights)], switches)


def _first_is_negative(parts: Parts, differences: list[int], may_tie: bool) -> None:
    inputs = [*differences, parts.graph.constant(int(not may_tie))]
    parts.graph.limit(parts.graph.function(Kind.FIRST_NONZERO, inputs), NOT_POSITIVE)


def lexicographic(is_strict: bool, parts: Parts, xs: Operands, ys: Operands) -> None:
    differences = list(map(parts.difference, parts.cells(xs), parts.cells(ys)))
    _first_is_negative(parts, differences, len(xs) + is_strict <= len(ys))


def increasing(parts: Parts, xs: Operands) -> None:
    for first, second in pairwise(parts.cells(xs)):
        parts.graph.limit(parts.difference(first, second), NOT_POSITIVE)


def precede(parts: Parts, before: int, after: int, xs: Operands) -> None:
    graph, sign = parts.graph, -(before != after)
    differences = [
        graph.sum([(1, graph.equals(cell, after)), (sign, graph.equals(cell, before))])
        for cell in parts.cells(xs)
    ]
    _first_is_negative(parts, differences, True)


def precede_chain(parts: Parts, order: list[int], xs: Operands) -> None:
    parts.afford(len(order) * len(xs))
    for before, after in pairwise(order):
        precede(parts, before, after, xs)


def sequential_chain(parts: Parts, xs: Operands) -> None:
    graph = parts.graph
    highest = graph.constant(0)
    for cell in parts.cells(xs):
        graph.limit(graph.sum([(1, cell), (-1, highest)], -1), NOT_POSITIVE)
        highest = graph.function(Kind.MAXIMUM, [highest, cell])


TRANSLATIONS: dict[str, Callable[..., None]] = {
    "int_times": partial(arithmetic, Kind.TIMES),
    "int_div": partial(arithmetic, Kind.DIVIDE),
    "int_mod": partial(arithmetic, Kind.MODULO),
    "int_max": partial(arithmetic, Kind.MAXIMUM),
    "int_min": partial(arithmetic, Kind.MINIMUM),
    "int_abs": absolute,
    "array_int_maximum": partial(extreme, Kind.MAXIMUM),
    "array_int_minimum": partial(extreme, Kind.MINIMUM),
    "array_bool_xor": parity,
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
    "fzn_solver_subcircuit": subcircuit,
    "fzn_solver_table": table,
    "fzn_solver_bool_table": table,
    "fzn_solver_regular": regular,
    "fzn_count_eq": partial(count, None),
    "fzn_count_neq": partial(count, NOT_ZERO),
    "fzn_count_leq": partial(count, NOT_POSITIVE),
    "fzn_count_geq": partial(count, NOT_NEGATIVE),
    "fzn_count_lt": partial(count, NOT_NEGATIVE.complement()),
    "fzn_count_gt": partial(count, NOT_POSITIVE.complement()),
    "fzn_among": among,
    "fzn_nvalue": nvalue,
    "fzn_global_cardinality": partial(cardinality, False),
    "fzn_global_cardinality_closed": partial(cardinality, True),
    "fzn_global_cardinality_low_up": partial(cardinality, False),
    "fzn_global_cardinality_low_up_closed": partial(cardinality, True),
    "fzn_bin_packing": bin_packing,
    "fzn_solver_bin_packing_capa": bin_capacities,
    "fzn_solver_bin_packing_load": bin_loads,
    "fzn_cumulative": cumulative,
    "fzn_solver_cumulative_opt": cumulative,
    "fzn_disjunctive": partial(disjunctive, False),
    "fzn_solver_disjunctive_opt": partial(disjunctive, False),
    "fzn_disjunctive_strict": partial(disjunctive, True),
    "fzn_solver_disjunctive_strict_opt": partial(disjunctive, True),
    "fzn_diffn": partial(diffn, True),
    "fzn_diffn_nonstrict": partial(diffn, False),
    "fzn_lex_less_int": partial(lexicographic, True),
    "fzn_lex_less_bool": partial(lexicographic, True),
    "fzn_lex_lesseq_int": partial(lexicographic, False),
    "fzn_lex_lesseq_bool": partial(lexicographic, False),
    "fzn_increasing_int": increasing,
    "fzn_increasing_bool": increasing,
    "fzn_value_precede_int": precede,
    "fzn_value_precede_chain_int": precede_chain,
    "fzn_seq_precede_chain_int": sequential_chain,
}
