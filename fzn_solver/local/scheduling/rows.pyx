"""The model's sums and clauses, as tuples for plain Python."""

from fzn_solver.engine.base cimport Wide, Word
from fzn_solver.model.domains cimport ModelDomains
from fzn_solver.model.forms cimport DIFFERENT, EQUAL_TO, LESS_EQUAL
from fzn_solver.model.rows cimport DISJUNCTION, LINEAR, Row, Rows

cdef dict RELATIONS = {LESS_EQUAL: "<=", EQUAL_TO: "==", DIFFERENT: "!="}


def opposed_roots(Rows rows not None, ModelDomains domains not None):
    cdef set seen = set()
    cdef Row* row
    cdef int place, before, after
    cdef Word forth, back
    found = set()
    for place in range(<int>rows.rows.size()):
        row = &rows.rows[place]
        if row.kind != LINEAR or row.comparison != LESS_EQUAL:
            continue
        if domains.canonical(row.condition) >> 1 == domains.true_proposition >> 1:
            continue
        before, after = widest(rows, row, domains, 1), widest(rows, row, domains, -1)
        if before < 0 or after < 0:
            continue
        forth, back = <Word>before << 32 | after, <Word>after << 32 | before
        if back in seen or (row.is_equivalence and forth in seen):
            found.add(before)
            found.add(after)
        seen.add(forth)
        if row.is_equivalence:
            seen.add(back)
    return found


cdef int widest(Rows rows, Row* row, ModelDomains domains, int coefficient) noexcept:
    """Of the integers with that coefficient; or -1."""
    cdef int i, root, found = -1
    cdef Wide width, most = 1
    for i in range(row.size):
        root = rows.operands[row.first + i]
        width = <Wide>domains.nodes[root].high - domains.nodes[root].low
        if rows.numbers[row.first_number + 1 + i] == coefficient and width > most:
            found, most = root, width
    return found


def sums_and_clauses(Rows rows not None, ModelDomains domains not None):
    cdef Row* row
    cdef int* operands
    cdef Wide* numbers
    cdef int place, i
    sums, clauses = [], []
    for place in range(<int>rows.rows.size()):
        row = &rows.rows[place]
        operands = rows.operands.data() + row.first
        condition = domains.canonical(row.condition), row.is_equivalence
        if row.kind == LINEAR:
            numbers = &rows.numbers[row.first_number]
            terms = tuple([(numbers[i + 1], operands[i]) for i in range(row.size)])
            sums.append((terms, RELATIONS[row.comparison], numbers[0]) + condition)
        elif row.kind == DISJUNCTION:
            literals = tuple([domains.canonical(operands[i]) for i in range(row.size)])
            clauses.append((literals,) + condition)
    return sums, clauses


def operand_count(Rows rows not None):
    return rows.operands.size()


def domain_of(ModelDomains domains not None, int root):
    return domains.domain(root)
