"""Adds rows up exactly. Any multipliers give a valid sum, and bad ones only a weak one."""

cimport cython
from libc.math cimport fabs, isfinite, ldexp, llround, logb

from fzn_solver.lp.matrix cimport ENDLESS, Row, Term, magnitude

# The magnitudes of all the terms, at any values, add up to less. So 128 bits leave room.
cdef double MOST_SIZE = 2.0 ** 118, MOST_MULTIPLIER = 2.0 ** 60


@cython.final
cdef class Aggregate:
    def __init__(self, Matrix matrix not None):
        self.matrix = matrix
        self.coefficients.resize(matrix.columns.size())
        self.is_listed.resize(matrix.columns.size())

    cdef void clear(self) noexcept nogil:
        cdef int k
        for k in range(<int>self.columns.size()):
            self.coefficients[self.columns[k]] = self.is_listed[self.columns[k]] = 0
        self.columns.clear()
        self.limit = 0

    cdef void add_row(self, int row, Value multiplier, Value side) noexcept nogil:
        cdef Term* terms = self.matrix.rows[row].terms.data()
        cdef int k, count = self.matrix.rows[row].terms.size()
        for k in range(count):
            self.add_term(terms[k].column, <Wide>multiplier * terms[k].coefficient)
        self.limit += <Wide>multiplier * side
        self.matrix.steps += 10 + 4 * count

    cdef double scale_for(
        self, vector[int]& rows, double* multipliers, double size, double most
    ) noexcept nogil:
        """A power of two by which they can be multiplied and rounded, or 0.

        `size` and `most` are the size and the multiplier of one more row.
        """
        cdef int k
        for k in range(<int>rows.size()):
            size += fabs(multipliers[k]) * self.matrix.rows[rows[k]].size
            most = max(most, fabs(multipliers[k]))
        self.matrix.steps += 3 * rows.size()
        if not (isfinite(size) and size > 1e-100 and most > 1e-100):
            return 0
        return ldexp(1, <int>logb(min(MOST_SIZE / size, MOST_MULTIPLIER / most)))

    cdef bint combine(self, vector[int]& rows, double* multipliers, bint has_costs) noexcept nogil:
        """Those rows, and perhaps once the row of the costs. False if the numbers are unfit."""
        cdef double scale = self.scale_for(
            rows, multipliers, self.matrix.cost_size if has_costs else 0, has_costs
        )
        cdef Value multiplier
        cdef Row* row
        cdef Term cost
        cdef int k
        self.clear()
        if not scale:
            return False
        for k in range(<int>rows.size()):
            if multipliers[k]:
                multiplier, row = llround(multipliers[k] * scale), &self.matrix.rows[rows[k]]
                if multiplier > 0:
                    self.add_row(rows[k], multiplier, row.high)
                elif multiplier < 0 and row.low > -ENDLESS:
                    self.add_row(rows[k], multiplier, row.low)
        if has_costs:
            multiplier = <Value>scale
            self.add_term(self.matrix.gain, multiplier * self.matrix.gain_sign)
            for k in range(<int>self.matrix.costs.size()):
                cost = self.matrix.costs[k]
                self.add_term(cost.column, <Wide>multiplier * cost.coefficient)
            self.limit += multiplier * self.matrix.cost_limit
            self.matrix.steps += 4 * self.matrix.costs.size()
        if self.matrix.is_debugging():
            check(self)
        return True


cdef void check(Aggregate self) noexcept nogil:
    cdef Wide least = 0, a
    cdef int k
    for k in range(<int>self.columns.size()):
        a = self.coefficients[self.columns[k]]
        least += magnitude(a) * self.matrix.least_known(self.columns[k], a < 0)
    self.matrix.debug_solution.checks += 1
    if least > self.limit:
        self.matrix.excludes_known_solution = True
