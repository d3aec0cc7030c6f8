"""Posts the lookups in arrays."""

from collections import defaultdict
from collections.abc import Sequence

from fzn_solver.errors import InputError
from fzn_solver.flatzinc.intset import IntSet
from fzn_solver.flatzinc.items import Variable
from fzn_solver.flatzinc.model import Operand
from fzn_solver.posting.builder import Builder
from fzn_solver.posting.registry import posts
from fzn_solver.posting.sums import post_sum
from fzn_solver.propagators.cell_index import CellIndex
from fzn_solver.propagators.constant_element import ConstantElement, Table
from fzn_solver.propagators.element import Element
from fzn_solver.propagators.matrix_element import Matrix, MatrixElement

#: Up to this many indices, clauses beat the propagator when they can be learnt from.
MOST_INDICES_FOR_CLAUSES = 300
WIDEST_RESULT_WITH_HOLES = 8192
MOST_MATRIX_VALUES_TO_FILTER = 256
MOST_CELLS_WITH_HOLES = 2**16
#: No variable has it.
NO_VALUE = 2**63 - 1

#: A handle, and its value for the first row or column.
Index = tuple[int, int]


def viewed_entries(entries: Sequence[int], scale: int, offset: int) -> list[int]:
    """The entries as values of a view's handle. One that it cannot reach becomes no value."""
    return [
        (entry - offset) // scale
        if (entry - offset) % scale == 0 and abs(entry - offset) < NO_VALUE
        else NO_VALUE
        for entry in entries
    ]


def handles_of(builder: Builder, array: list[Operand]) -> list[int] | None:
    """The array's handles, or None if it has only constants."""
    key = ("array", id(array))
    if key not in builder.shared:
        is_constant = not any(isinstance(x, Variable) for x in array)
        builder.shared[key] = (None if is_constant else builder.vars(array), array)
    handles: list[int] | None = builder.shared[key][0]
    return handles


def post_table_lookup(
    builder: Builder, index: int, base: int, entries: Sequence[int], result: Operand
) -> None:
    """Post `entries[index - base] = result`, where `index` is a handle within the entries."""
    y, scale, offset = builder.view(result)
    key = ("table", id(entries), scale, offset)
    if key not in builder.shared:
        values = viewed_entries(entries, scale, offset)
        # Keeping the entries keeps their id from being used again.
        builder.shared[key] = (values, Table(values), entries)
    values, table, _ = builder.shared[key]
    indices = builder.values(index)
    reached = {values[i - base] for i in indices}
    low, high = max(min(reached), builder.lb(y)), min(max(reached), builder.ub(y))
    as_clauses = builder.learning and len(indices) <= MOST_INDICES_FOR_CLAUSES
    makes_holes = high - low < WIDEST_RESULT_WITH_HOLES
    # The gaps of a wide domain would slow down everything that reads it.
    if as_clauses or makes_holes or builder.consistency == "domain":
        builder.restrict(y, IntSet.of(reached))
    if as_clauses:
        supports = defaultdict(list)
        for i in indices:
            supports[values[i - base]].append(builder.equals(index, i))
        for value, literals in supports.items():
            is_value = builder.equals(y, value)
            builder.clause([is_value ^ 1, *literals])
            for literal in literals:
                builder.clause([literal ^ 1, is_value])
    else:
        ConstantElement(builder.store, table, index, base, y, makes_holes)


def post_matrix_lookup(
    builder: Builder, row: Index, column: Index, width: int, entries: Sequence[int], result: Operand
) -> None:
    y, scale, offset = builder.view(result)
    key = ("matrix", id(entries), scale, offset)
    if key not in builder.shared:
        values = viewed_entries(entries, scale, offset)
        builder.shared[key] = (Matrix(values), IntSet.of(values), entries)
    matrix, distinct, _ = builder.shared[key]
    # A table of transitions has no more values than lines, and each of them matters.
    most = max(MOST_MATRIX_VALUES_TO_FILTER, width, len(entries) // width)
    makes_holes = distinct.size <= most or builder.consistency == "domain"
    if makes_holes:
        builder.restrict(y, distinct)
    MatrixElement(builder.store, matrix, row, column, width, y, makes_holes)


def cell_of(builder: Builder, row: Index, column: Index, height: int, width: int) -> int:
    """The handle of the place, from 0, that two indices give in a flattened matrix."""
    key = ("cell", row, column, height, width)
    if key not in builder.shared:
        cell = builder.shared[key] = builder.new_var(0, height * width - 1)
        if height * width <= MOST_CELLS_WITH_HOLES:
            CellIndex(builder.store, row, column, height, width, cell)
        else:
            terms = [(width, row[0]), (1, column[0]), (-1, cell)]
            post_sum(builder, terms, "==", width * row[1] + column[1])
    return int(builder.shared[key])


def post_lookup(
    builder: Builder, index: int, base: int, array: list[Operand], result: Operand
) -> None:
    builder.narrow(index, base, base + len(array) - 1)
    if builder.store.failed:
        return
    xs = handles_of(builder, array)
    if xs is None:
        post_table_lookup(builder, index, base, array, result)  # type: ignore[arg-type]
        return
    y = builder.var(result)
    if builder.is_fixed(index):
        post_sum(builder, [(1, xs[builder.lb(index) - base]), (-1, y)], "==", 0)
        return
    is_narrow = builder.ub(y) - builder.lb(y) < 64 and abs(builder.lb(y)) < 2**62
    wants_domain = builder.consistency == "domain" or not builder.learning
    Element(builder.store, xs, index, base, y, is_narrow and wants_domain)


@posts("fzn_solver_element", "viVv")
@posts("fzn_solver_bool_element", "viBb")
def element(
    builder: Builder, index: Operand, base: int, array: list[Operand], result: Operand
) -> None:
    x, offset = builder.shifted(index)
    post_lookup(builder, x, base - offset, array, result)


@posts("array_int_element", "vIv")
@posts("array_bool_element", "vBb")
@posts("array_var_int_element", "vVv")
@posts("array_var_bool_element", "vBb")
def element_from_one(
    builder: Builder, index: Operand, array: list[Operand], result: Operand
) -> None:
    element(builder, index, 1, array, result)


@posts("fzn_solver_element2d", "viviiVv")
@posts("fzn_solver_bool_element2d", "viviiBb")
def element2d(
    builder: Builder,
    row: Operand,
    row_base: int,
    column: Operand,
    column_base: int,
    columns: int,
    array: list[Operand],
    result: Operand,
) -> None:
    if not array:
        builder.fail()
        return
    if columns < 1 or len(array) % columns:
        raise InputError(f"{len(array)} elements do not make rows of {columns}")
    (i, row_offset), (j, column_offset) = builder.shifted(row), builder.shifted(column)
    row_base, column_base = row_base - row_offset, column_base - column_offset
    builder.narrow(i, row_base, row_base + len(array) // columns - 1)
    builder.narrow(j, column_base, column_base + columns - 1)
    if builder.store.failed:
        return
    if builder.is_fixed(i):
        post_lookup(builder, j, column_base - (builder.lb(i) - row_base) * columns, array, result)
        return
    if builder.is_fixed(j):
        post_lookup(builder, i, row_base, array[builder.lb(j) - column_base :: columns], result)
        return
    indices = (i, row_base), (j, column_base)
    if handles_of(builder, array) is None:
        post_matrix_lookup(builder, *indices, columns, array, result)  # type: ignore[arg-type]
    else:
        cell = cell_of(builder, *indices, len(array) // columns, columns)
        post_lookup(builder, cell, 0, array, result)
