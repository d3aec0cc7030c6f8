"""Rows with integer coefficients, which hold in every solution that is still to be found."""

cimport cython
from libc.math cimport fabs, sqrt

from fzn_solver.engine.base cimport at_least, negation
from fzn_solver.engine.search cimport Search


@cython.final
cdef class Matrix:
    def __init__(self, Search search not None):
        self.store = search.store
        self.debug_solution = search.debug_solution
        self.new_column(INTEGER, at_least(0, 0))

    cdef int new_column(self, ColumnKind kind, Atom atom) noexcept nogil:
        """At the root."""
        cdef int column = self.columns.size()
        self.columns.push_back(Column(atom, 0, 1, kind))
        self.low.push_back(0)
        self.high.push_back(1)
        self.pending.push_back(0)
        self.read_column(column)
        self.columns[column].root_low = self.low[column]
        self.columns[column].root_high = self.high[column]
        return column

    cdef void take(self, Wide coefficient, int form) noexcept nogil:
        """Add a term to the row in the making."""
        cdef int column = form >> 1
        cdef Column* info = &self.columns[column]
        if magnitude(coefficient) > MOST_COEFFICIENT:
            self.is_pending_too_large = True
            return
        if form & 1:
            self.pending_constant += coefficient
            coefficient = -coefficient
        if info.root_low == info.root_high:
            self.pending_constant += coefficient * info.root_low
        elif coefficient:
            if not self.pending[column]:
                self.pending_columns.push_back(column)
            self.pending[column] += coefficient

    cdef void span(self, Wide* least, Wide* most) noexcept nogil:
        """Bounds on the sum of the terms taken so far."""
        cdef int k, column
        cdef Wide a, b
        least[0] = most[0] = self.pending_constant
        merge_pending(self)
        for k in range(<int>self.pending_columns.size()):
            column = self.pending_columns[k]
            a = self.pending[column] * self.columns[column].root_low
            b = self.pending[column] * self.columns[column].root_high
            least[0] += min(a, b)
            most[0] += max(a, b)

    cdef int close(self, Wide low, Wide high, bint is_cut) noexcept nogil:
        """Make the terms taken a row. Returns -1 if that says nothing, or has huge numbers.

        A side of +-ENDLESS or beyond is left out.
        """
        cdef Wide least, most
        cdef int k, column, place = -1
        cdef Row row
        self.span(&least, &most)
        cdef bint has_low = -ENDLESS < low and least < low
        cdef bint has_high = high < ENDLESS and high < most
        if low == high and (has_low or has_high) and magnitude(low) < ENDLESS:
            has_low = has_high = True
        cdef Wide excess = most - high, shortfall = low - least
        low, high = low - self.pending_constant, high - self.pending_constant
        has_low = has_low and magnitude(low) < ENDLESS
        has_high = has_high and magnitude(high) < ENDLESS
        cdef int sign = -1 if has_low and not has_high else 1
        if sign < 0:
            high, has_high, has_low, excess = -low, True, False, shortfall
        for k in range(<int>self.pending_columns.size()):
            column = self.pending_columns[k]
            if magnitude(self.pending[column]) > MOST_COEFFICIENT:
                self.is_pending_too_large = True
            row.terms.push_back(Term(<Value>(sign * self.pending[column]), column))
            self.pending[column] = 0
        self.steps += 150 + 25 * row.terms.size()
        if has_high and not self.is_pending_too_large and not row.terms.empty():
            if not has_low and excess > 0:
                high = strengthen(self, row.terms, high, excess)
            if magnitude(high) < ENDLESS:
                row.low, row.high = low if has_low else -ENDLESS, high
                row.is_cut, row.is_active, row.defines = is_cut, False, 0
                place = keep(self, &row)
        self.pending_columns.clear()
        self.pending_constant = 0
        self.is_pending_too_large = False
        return place

    cdef void delete(self, int row) noexcept nogil:
        cdef vector[Term] nothing
        self.nonzeros -= self.rows[row].terms.size()
        self.rows[row].terms.swap(nothing)
        self.rows[row].is_active = False
        self.deleted.push_back(row)

    cdef void read_bounds(self) noexcept nogil:
        cdef int k, column, kept = 0
        self.steps += 5 * self.open_columns.size()
        for k in range(<int>self.open_columns.size()):
            self.read_column(self.open_columns[k])
        if self.store.level == 0:
            for k in range(<int>self.open_columns.size()):
                column = self.open_columns[k]
                self.columns[column].root_low = self.low[column]
                self.columns[column].root_high = self.high[column]
                if self.low[column] < self.high[column]:
                    self.open_columns[kept] = column
                    kept += 1
            self.open_columns.resize(kept)

    cdef void drop_fixed_columns(self) noexcept nogil:
        """Make each row again under the root's bounds. It may move, but stays active."""
        cdef Row row
        cdef int place, k, made
        for place in range(<int>self.rows.size()):
            if not self.rows[place].terms.empty():
                row = self.rows[place]
                self.delete(place)
                for k in range(<int>row.terms.size()):
                    self.take(row.terms[k].coefficient, 2 * row.terms[k].column)
                made = self.close(row.low, row.high, row.is_cut)
                if made >= 0:
                    self.rows[made].is_active = row.is_active

    cdef Value least_known(self, int column, bint is_negated) noexcept nogil:
        """The least that the column, or minus it, may be in the solution that is checked for."""
        cdef Column* info = &self.columns[column]
        cdef Var x = info.atom.var ^ is_negated
        if info.kind == AUXILIARY:
            return -is_negated
        if info.kind == INDICATOR:
            if is_negated:
                return -self.debug_solution.may_hold(info.atom)
            return not self.debug_solution.may_hold(negation(info.atom))
        if x < self.debug_solution.is_known.size() and self.debug_solution.is_known[x]:
            return self.debug_solution.values[x]
        return -info.root_high if is_negated else info.root_low


cdef void merge_pending(Matrix self) noexcept nogil:
    """A column whose coefficient passed through zero may be listed twice, or in vain."""
    cdef vector[Wide] coefficients
    cdef int k, column, kept = 0
    for k in range(<int>self.pending_columns.size()):
        column = self.pending_columns[k]
        if self.pending[column]:
            coefficients.push_back(self.pending[column])
            self.pending[column] = 0
            self.pending_columns[kept] = column
            kept += 1
    self.pending_columns.resize(kept)
    for k in range(kept):
        self.pending[self.pending_columns[k]] = coefficients[k]


cdef Wide strengthen(Matrix self, vector[Term]& terms, Wide high, Wide excess) noexcept nogil:
    """No coefficient need be more than the most by which the sum can exceed `high`."""
    cdef int k
    cdef Column* info
    cdef Value a, less
    for k in range(<int>terms.size()):
        a, info = terms[k].coefficient, &self.columns[terms[k].column]
        if magnitude(a) > excess:
            less = <Value>(excess if a > 0 else -excess)
            high += <Wide>(less - a) * (info.root_high if a > 0 else info.root_low)
            terms[k].coefficient = less
    return high


cdef int keep(Matrix self, Row* row) noexcept nogil:
    cdef Value divisor = 0, other
    cdef int k, place = self.rows.size()
    cdef Column* info
    cdef double a
    for k in range(<int>row.terms.size()):
        other = <Value>magnitude(row.terms[k].coefficient)
        while other and divisor != 1:
            divisor, other = other, divisor % other
    row.high = <Value>floor_quotient(row.high, divisor)
    row.size, row.norm = fabs(row.high), 0
    if row.low > -ENDLESS:
        row.low = <Value>-floor_quotient(-row.low, divisor)
        row.size += fabs(row.low)
    if row.low > row.high:
        return -1
    for k in range(<int>row.terms.size()):
        row.terms[k].coefficient //= divisor
        a, info = row.terms[k].coefficient, &self.columns[row.terms[k].column]
        row.norm += a * a
        row.size += fabs(a) * (fabs(info.root_low) + fabs(info.root_high))
    row.norm = sqrt(row.norm)
    if self.is_debugging():
        check(self, row)
    self.nonzeros += row.terms.size()
    if self.deleted.empty():
        self.rows.push_back(row[0])
    else:
        place = self.deleted.back()
        self.deleted.pop_back()
        self.rows[place] = row[0]
    return place


cdef void check(Matrix self, Row* row) noexcept nogil:
    cdef Wide least = 0, most = 0, a
    cdef int k
    for k in range(<int>row.terms.size()):
        a = row.terms[k].coefficient
        least += magnitude(a) * self.least_known(row.terms[k].column, a < 0)
        most -= magnitude(a) * self.least_known(row.terms[k].column, a > 0)
    self.debug_solution.checks += 1
    if least > row.high or (row.low > -ENDLESS and most < row.low):
        self.excludes_known_solution = True
