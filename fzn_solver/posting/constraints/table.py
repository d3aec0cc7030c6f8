"""Posts table."""

from collections import defaultdict

from fzn_solver.errors import InputError
from fzn_solver.flatzinc.intset import IntSet
from fzn_solver.flatzinc.model import Operand
from fzn_solver.posting.builder import Builder
from fzn_solver.posting.constraints.operands import FALSE, confine, has_value
from fzn_solver.posting.registry import posts
from fzn_solver.propagators.compact_table import CompactTable
from fzn_solver.propagators.table_rows import TableRows

#: With learning, a table up to this size becomes clauses.
MOST_CELLS_FOR_CLAUSES = 2000
#: Beyond this, only a column's frequent values get a bitset of their rows.
MOST_WORDS_FOR_A_COLUMN = 2**15
#: A variable with more values than this is pruned only at its bounds.
MOST_VALUES_TO_FILTER = 1024
#: The same for a domain too wide for a bitset, where each hole is an insertion into a vector.
MOST_SCATTERED_VALUES_TO_FILTER = 256
WIDEST_BITSET = 8192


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


def is_wide(builder: Builder, x: int) -> bool:
    """Whether making its holes would cost more than they save."""
    is_scattered = builder.ub(x) - builder.lb(x) >= WIDEST_BITSET
    most = MOST_SCATTERED_VALUES_TO_FILTER if is_scattered else MOST_VALUES_TO_FILTER
    return builder.consistency != "domain" and builder.size(x) > most


def post_compact_table(builder: Builder, xs: list[Operand], cells: list[int]) -> None:
    key = ("rows", id(cells), len(xs))
    if key not in builder.shared:
        builder.shared[key] = TableRows(cells, len(xs), MOST_WORDS_FOR_A_COLUMN)
    columns = [(*view, is_wide(builder, view[0])) for view in map(builder.view, xs)]
    CompactTable(builder.store, builder.shared[key], columns)


@posts("fzn_solver_table", "VI")
@posts("fzn_solver_bool_table", "BB")
def table(builder: Builder, xs: list[Operand], cells: list[int]) -> None:
    if not xs or len(cells) % len(xs):
        raise InputError(f"{len(cells)} values do not make rows of {len(xs)}")
    key = ("columns", id(cells), len(xs))
    if key not in builder.shared:
        if not set(map(type, cells)) <= {int, bool}:
            raise InputError("the rows must be constants")
        columns = (set(cells[i :: len(xs)]) for i in range(len(xs)))
        builder.shared[key] = [IntSet.of(map(int, column)) for column in columns]
    for x, values in zip(xs, builder.shared[key], strict=True):
        confine(builder, x, values)
    if builder.store.failed or len(xs) == 1:
        return
    if builder.learning and len(cells) <= MOST_CELLS_FOR_CLAUSES:
        post_rows_as_clauses(builder, xs, cells)
    else:
        post_compact_table(builder, xs, cells)
