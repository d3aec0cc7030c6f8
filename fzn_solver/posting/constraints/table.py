"""Posts table."""

from collections import defaultdict
from itertools import product
from math import prod
from operator import contains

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

#: For each column, the literal of each value that is still possible.
Literals = list[dict[int, int]]
Row = tuple[int, ...]


def post_pairs(builder: Builder, literals: Literals, rows: list[Row]) -> None:
    """Each value needs a partner. If it rules out only one, a binary clause says the same."""
    conflicts = set()
    for side in range(2):
        partners: dict[int, dict[int, int]] = {value: {} for value in literals[side]}
        others = literals[1 - side]
        for row in rows:
            partners[row[side]][row[1 - side]] = others[row[1 - side]]
        for value, allowed in partners.items():
            literal = literals[side][value]
            if len(allowed) < len(others) - 1:
                builder.clause([literal ^ 1, *allowed.values()])
            elif len(allowed) < len(others):
                (rival,) = others.keys() - allowed.keys()
                conflicts.add((min(literal, others[rival]), max(literal, others[rival])))
    for first, second in sorted(conflicts):
        builder.clause([first ^ 1, second ^ 1])


def isolated_conflicts(literals: Literals, rows: list[Row]) -> list[Row] | None:
    """The missing rows, if no two differ in one cell only: then their nogoods filter fully."""
    if prod(map(len, literals)) > 2 * len(rows):
        return None
    missing = sorted(set(product(*literals)).difference(rows))
    for column in range(len(literals)):
        if len({row[:column] + row[column + 1 :] for row in missing}) < len(missing):
            return None
    return missing


def post_supports(builder: Builder, literals: Literals, rows: list[Row]) -> None:
    """Each value needs a row that has it."""
    supports: list[dict[int, list[int]]] = [defaultdict(list) for _ in literals]
    for row in rows:
        is_chosen = builder.new_literal()
        for column, support, value in zip(literals, supports, row, strict=True):
            builder.clause([is_chosen ^ 1, column[value]])
            support[value].append(is_chosen)
    for column, support in zip(literals, supports, strict=True):
        for value, literal in column.items():
            builder.clause([literal ^ 1, *support[value]])


def post_rows_as_clauses(builder: Builder, xs: list[Operand], cells: list[int]) -> None:
    """The operands are confined to the values of their columns."""
    arity = len(xs)
    literals = [
        {
            value: literal
            for value in set(cells[column::arity])
            if (literal := has_value(builder, x, value)) != FALSE
        }
        for column, x in enumerate(xs)
    ]
    rows = [
        row
        for row in dict.fromkeys(zip(*[iter(cells)] * arity, strict=True))
        if all(map(contains, literals, row))
    ]
    if arity == 2:
        post_pairs(builder, literals, rows)
    elif (conflicts := isolated_conflicts(literals, rows)) is None:
        post_supports(builder, literals, rows)
    else:
        for row in conflicts:
            builder.clause([column[value] ^ 1 for column, value in zip(literals, row, strict=True)])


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
