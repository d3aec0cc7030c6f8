cimport cython

from fzn_solver.engine.base cimport Value, Wide, vector
from fzn_solver.lp.matrix cimport Matrix


@cython.final
cdef class Aggregate:
    cdef Matrix matrix
    # `sum(coefficients * columns) <= limit`
    cdef vector[Wide] coefficients  # by column
    cdef vector[int] columns
    cdef vector[char] is_listed
    cdef Wide limit

    cdef void clear(self) noexcept nogil
    cdef void add_row(self, int row, Value multiplier, Value side) noexcept nogil
    cdef double scale_for(
        self, vector[int]& rows, double* multipliers, double size, double most
    ) noexcept nogil
    cdef bint combine(self, vector[int]& rows, double* multipliers, bint has_costs) noexcept nogil

    cdef inline void add_term(self, int column, Wide coefficient) noexcept nogil:
        self.coefficients[column] += coefficient
        if not self.is_listed[column]:
            self.is_listed[column] = True
            self.columns.push_back(column)
