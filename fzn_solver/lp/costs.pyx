"""Folds the equations that only define the objective into costs, and drops what is unused."""

from libc.math cimport fabs

from fzn_solver.engine.base cimport Value, Wide, vector
from fzn_solver.lp.matrix cimport MOST_COEFFICIENT, Column, Row, Term, magnitude


cdef void find_costs(Matrix matrix, int gain_form) noexcept:
    cdef int count = matrix.columns.size(), place, k, column
    cdef vector[Value] costs
    cdef vector[int] uses, only_row, waiting
    cdef Row* row
    cdef Column* info
    cdef Value factor
    costs.resize(count)
    uses.resize(count)
    only_row.resize(count)  # the exclusive or of a column's rows
    for place in range(<int>matrix.rows.size()):
        row = &matrix.rows[place]
        for k in range(<int>row.terms.size()):
            uses[row.terms[k].column] += 1
            only_row[row.terms[k].column] ^= place
    matrix.gain, matrix.gain_sign = gain_form >> 1, -1 if gain_form & 1 else 1
    if matrix.gain:
        costs[matrix.gain] = -matrix.gain_sign
    waiting = range(count)
    while not waiting.empty():
        column = waiting.back()
        waiting.pop_back()
        if uses[column] != 1:
            continue
        place = only_row[column]
        row = &matrix.rows[place]
        if not can_fold(matrix, row, column, costs.data(), &factor):
            continue
        matrix.cost_limit += <Wide>factor * row.high
        for k in range(<int>row.terms.size()):
            column = row.terms[k].column
            costs[column] += factor * row.terms[k].coefficient
            uses[column] -= 1
            only_row[column] ^= place
            waiting.push_back(column)
        matrix.delete(place)

    matrix.cost_size = fabs(<double>matrix.cost_limit)
    for column in range(1, count):
        info = &matrix.columns[column]
        if costs[column]:
            matrix.costs.push_back(Term(costs[column], column))
        if costs[column] or column == matrix.gain:
            matrix.cost_size += (1 + fabs(costs[column])) * (
                fabs(info.root_low) + fabs(info.root_high)
            )
        if costs[column] or uses[column] or column == matrix.gain:
            matrix.open_columns.push_back(column)
    matrix.steps += 10 * matrix.nonzeros + 30 * count


cdef bint can_fold(Matrix matrix, Row* row, int column, Value* costs, Value* factor) noexcept:
    """Whether a multiple of the row takes the column's cost away, and little is lost without it."""
    cdef Value own = 0, a
    cdef Wide least = 0
    cdef Column* info
    cdef int k, sign
    if row.low != row.high:
        return False
    if not (costs[column] or row.defines == column):
        return False
    for k in range(<int>row.terms.size()):
        if row.terms[k].column == column:
            own = row.terms[k].coefficient
    matrix.steps += 2 * row.terms.size()
    if costs[column] % own or matrix.is_binary(column) and row.defines != column:
        return False
    factor[0] = -costs[column] // own
    # The others must keep the column from being cheaper than its bound allows.
    sign = 1 if factor[0] > 0 else -1
    for k in range(<int>row.terms.size()):
        a, info = row.terms[k].coefficient, &matrix.columns[row.terms[k].column]
        if magnitude(costs[row.terms[k].column] + <Wide>factor[0] * a) > MOST_COEFFICIENT:
            return False
        least += <Wide>sign * a * (info.root_low if sign * a > 0 else info.root_high)
        if row.terms[k].column == column:
            least += magnitude(a) * (<Wide>info.root_high - info.root_low)
    if magnitude(matrix.cost_limit + <Wide>factor[0] * row.high) > <Wide>MOST_COEFFICIENT << 50:
        return False
    return column == matrix.gain or row.defines == column or least >= sign * row.high
