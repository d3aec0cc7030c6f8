"""Cells for the model's sums, disjunctions and memberships."""

from fzn_solver.engine.base cimport Value, Wide
from fzn_solver.local.graph cimport (
    CHECK,
    ENDLESS,
    MOST_COEFFICIENT,
    MOST_VALUE,
    SUM,
    Cell,
    Graph,
    between,
)
from fzn_solver.model.forms cimport DIFFERENT, LESS_EQUAL
from fzn_solver.model.rows cimport DISJUNCTION, GLOBAL, LINEAR, MEMBERSHIP, Row, Rows


def add_rows(Graph graph not None, Rows rows not None, checkpoint):
    cdef int place, left_out = 0
    cdef Row* row
    for place in range(<int>rows.rows.size()):
        if place % 2048 == 0:
            checkpoint()
        row = &rows.rows[place]
        if row.kind == LINEAR and not is_moderate(rows, row):
            left_out += 1
        elif row.kind != GLOBAL:
            add_row(graph, rows, place)
    return left_out


cdef bint is_moderate(Rows rows, Row* row) noexcept:
    cdef Wide* numbers = &rows.numbers[row.first_number]
    cdef int i
    for i in range(1, row.size + 1):
        if not -MOST_COEFFICIENT <= numbers[i] <= MOST_COEFFICIENT:
            return False
    return -MOST_VALUE <= numbers[0] <= MOST_VALUE


cdef int add_row(Graph graph, Rows rows, int place) except -1:
    cdef Row* row = &rows.rows[place]
    cdef int* operands = rows.operands.data() + row.first
    cdef int condition = graph.domains.canonical(row.condition), i, operand
    cdef bint is_hard = condition == graph.domains.true_proposition
    cdef Value constant = 0
    graph.variable(condition >> 1)
    for i in range(row.size):
        if row.kind == DISJUNCTION:
            graph.variable(graph.domains.canonical(operands[i]) >> 1)
        else:
            graph.variable(operands[i])

    for i in range(row.size):
        if row.kind == LINEAR:
            graph.take(<Value>rows.numbers[row.first_number + 1 + i], graph.by_root[operands[i]])
        elif row.kind == MEMBERSHIP:
            graph.take(1, graph.by_root[operands[i]])
        else:
            operand = graph.domains.canonical(operands[i])
            graph.take(-1 if operand & 1 else 1, graph.by_root[operand >> 1])
            constant += operand & 1
    if row.kind == LINEAR:
        constant = -<Value>rows.numbers[row.first_number]
    if not is_hard:
        graph.take(0, graph.by_root[condition >> 1])
    cdef int made = graph.close(SUM if is_hard else CHECK, constant)
    cdef Cell* cell = &graph.cells[made]
    cell.is_negated, cell.is_equivalence = condition & 1, row.is_equivalence

    if row.kind == MEMBERSHIP:
        graph.limit(made, rows.sets[place])
    elif row.kind == DISJUNCTION:
        cell.allowed.low = 1
    elif row.comparison == LESS_EQUAL:
        cell.allowed.high = 0
    elif row.comparison == DIFFERENT and (is_hard or not row.is_equivalence):
        cell.first_span, cell.span_count = graph.spans.size(), 2
        graph.spans.push_back(between(-ENDLESS, -1))
        graph.spans.push_back(between(1, ENDLESS))
    else:
        cell.allowed = between(0, 0)
        cell.is_negated = cell.is_negated != (row.comparison == DIFFERENT)
    return 0
