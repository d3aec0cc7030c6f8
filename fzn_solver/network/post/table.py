"""Posts table."""

from collections import defaultdict

from fzn_solver.errors import InputError
from fzn_solver.flatzinc.intset import IntSet
from fzn_solver.flatzinc.model import Operand
from fzn_solver.network.builder import Builder
from fzn_solver.network.post.operands import FALSE, confine, has_value
from fzn_solver.network.registry import posts
from fzn_solver.propagators.compact_table import CompactTable, Supports

#: With learning, a table up to this size becomes clauses.
MOST_CELLS_FOR_CLAUSES = 2000
#: Compact table keeps a bit for each row and each value of each column.
MOST_SUPPORT_BITS = 2**30


def post_rows_as_clauses(builder: Builder, xs: list[Operand], cells: list[int]) -> None:
    """Each value needs a row that has it. With two columns, the other cell stands for the row."""
    arity = len(xs)
    literals = [
        {value: has_value(builder, x, value) for value in set(cells[column::arity])}
        for column, x in enumerate(xs)
    ]
    supports: list[dict[int, list[int]]] = [defaultdict(list) for _ in xs]
    for row in dict.fromkeys(zip(*[iter(cells)] * arity, strict=True)):
        matches = [column[value] for column, value in zip(literals, row, strict=True)]
        if FALSE in matches:
            continue
        if arity == 2:
            supports[0][row[0]].append(matches[1])
            supports[1][row[1]].append(matches[0])
            continue
        is_chosen = builder.new_literal()
        for support, value, match in zip(supports, row, matches, strict=True):
            builder.clause([is_chosen ^ 1, match])
            support[value].append(is_chosen)
    for column, support in zip(literals, supports, strict=True):
        for value, literal in column.items():
            builder.clause([literal ^ 1, *support[value]])


def post_rows_by_index(builder: Builder, xs: list[Operand], cells: list[int]) -> None:
    from fzn_solver.network.post.element import post_table_lookup

    row = builder.new_var(0, len(cells) // len(xs) - 1)
    for column, x in enumerate(xs):
        post_table_lookup(builder, row, 0, cells[column :: len(xs)], x)


def post_compact_table(builder: Builder, xs: list[Operand], cells: list[int]) -> None:
    key = ("supports", id(cells), len(xs))
    if key not in builder.shared:
        builder.shared[key] = Supports(cells, len(xs))
    supports = builder.shared[key]
    columns = []
    for (x, scale, offset), starts in zip(map(builder.view, xs), supports.starts, strict=True):
        columns.append((x, {value: starts[scale * value + offset] for value in builder.values(x)}))
    CompactTable(builder.store, supports, columns)


@posts("fzn_solver_table", "VI")
@posts("fzn_solver_bool_table", "BB")
def table(builder: Builder, xs: list[Operand], cells: list[int]) -> None:
    if not xs or len(cells) % len(xs):
        raise InputError(f"{len(cells)} values do not make rows of {len(xs)}")
    key = ("columns", id(cells), len(xs))
    if key not in builder.shared:
        if not all(isinstance(cell, int) for cell in cells):
            raise InputError("the rows must be constants")
        builder.shared[key] = [IntSet.of(map(int, cells[i :: len(xs)])) for i in range(len(xs))]
    for x, values in zip(xs, builder.shared[key], strict=True):
        confine(builder, x, values)
    if builder.store.failed or len(xs) == 1:
        return
    if builder.learning and len(cells) <= MOST_CELLS_FOR_CLAUSES:
        post_rows_as_clauses(builder, xs, cells)
    elif sum(values.size for values in builder.shared[key]) * len(cells) > MOST_SUPPORT_BITS * len(
        xs
    ):
        post_rows_by_index(builder, xs, cells)
    else:
        post_compact_table(builder, xs, cells)
