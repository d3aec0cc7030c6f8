from fzn_solver.engine.base cimport Value, vector
from fzn_solver.lp.matrix cimport Matrix

cdef enum Status:
    OPTIMAL
    CUT_OFF  # the cost has passed the cutoff
    INFEASIBLE  # the multipliers are a ray
    UNFINISHED
    BROKEN


cdef class Solver:
    cdef Matrix matrix
    cdef vector[int] rows  # those of the matrix that it holds
    cdef vector[double] values  # by column
    # By place in `rows`. A positive one is for the row's high side.
    cdef vector[double] multipliers
    cdef double cost
    cdef readonly Value iterations
    cdef double gain_low
    cdef double gain_high

    cdef Status solve(self, double cutoff, Value last_step) noexcept nogil
    cdef void add_row(self, int row) noexcept nogil
    cdef bint is_loose(self, int place) noexcept nogil
    cdef void drop_rows(self, vector[char]& is_dropped) noexcept nogil
    cdef bint read_tableau_row(self, int column, vector[double]& multipliers) noexcept nogil

    cdef inline double low(self, int column) noexcept nogil:
        return self.gain_low if column == self.matrix.gain else self.matrix.low[column]

    cdef inline double high(self, int column) noexcept nogil:
        return self.gain_high if column == self.matrix.gain else self.matrix.high[column]
