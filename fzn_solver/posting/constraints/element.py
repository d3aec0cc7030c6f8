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
from fzn_solver.propagators.constant_element import ConstantElement, Table
from fzn_solver.propagators.element import Element

#: Up to this many indices, clauses beat the propagator when they can be learnt from.
MOST_INDICES_FOR_CLAUSES = 300
WIDEST_RESULT_WITH_HOLES = 8192


def post_table_lookup(
    builder: Builder, index: int, base: int, entries: Sequence[int], result: Operand
) -> None:
    """Post `entries[index - base] = result`, where `index` is a handle within the entries."""
    y, scale, offset = builder.view(result)
    key = ("table", id(entries), scale, offset)
    if key not in builder.shared:
        # An entry that the view cannot reach becomes a value that no variable has.
        values = [
            (entry - offset) // scale
            if (entry - offset) % scale == 0 and abs(entry - offset) < 2**63 - 1
            else 2**63 - 1
            for entry in entries
        ]
        # Keeping the entries keeps their id from being used again.
        builder.shared[key] = (values, Table(values), entries)
    values, table, _ = builder.shared[key]
    indices = builder.values(index)
    builder.restrict(y, IntSet.of({values[i - base] for i in indices}))
    if builder.learning and len(indices) <= MOST_INDICES_FOR_CLAUSES:
        supports = defaultdict(list)
        for i in indices:
            supports[values[i - base]].append(builder.equals(index, i))
        for value, literals in supports.items():
            is_value = builder.equals(y, value)
            builder.clause([is_value ^ 1, *literals])
            for literal in literals:
                builder.clause([literal ^ 1, is_value])
    else:
        makes_holes = builder.ub(y) - builder.lb(y) < WIDEST_RESULT_WITH_HOLES
        ConstantElement(builder.store, table, index, base, y, makes_holes)


def post_lookup(
    builder: Builder, index: int, base: int, array: list[Operand], result: Operand
) -> None:
    builder.narrow(index, base, base + len(array) - 1)
    if builder.store.failed:
        return
    key = ("array", id(array))
    if key not in builder.shared:
        is_constant = not any(isinstance(x, Variable) for x in array)
        builder.shared[key] = (None if is_constant else builder.vars(array), array)
    xs = builder.shared[key][0]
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
    key = ("cell", i, row_base, j, column_base, columns)
    if key not in builder.shared:
        cell = builder.shared[key] = builder.new_var(0, len(array) - 1)
        requested, builder.consistency = builder.consistency, "domain"
        post_sum(
            builder, [(columns, i), (1, j), (-1, cell)], "==", columns * row_base + column_base
        )
        builder.consistency = requested
    post_lookup(builder, builder.shared[key], 0, array, result)
