"""The base of the floating-point solvers. Nothing that they say is trusted."""

from fzn_solver.lp.matrix cimport Column


cdef class Solver:
    """Minimises the matrix's costs over some of its rows, within its present bounds."""

    def __init__(self, Matrix matrix not None):
        cdef Column* gain = &matrix.columns[matrix.gain]
        cdef int column
        self.matrix = matrix
        for column in range(<int>matrix.columns.size()):
            self.values.push_back(matrix.low[column])
        # At a bound of its own, the gain would leave every multiplier at zero.
        cdef double width = 1.0 + gain.root_high - gain.root_low if matrix.gain else 0
        self.gain_low, self.gain_high = gain.root_low - width, gain.root_high + width

    cdef Status solve(self, double cutoff, Value last_step) noexcept nogil:
        """Go on from the last basis, until about when the matrix's steps reach `last_step`."""
        return BROKEN

    cdef void add_row(self, int row) noexcept nogil:
        self.rows.push_back(row)
        self.multipliers.push_back(0)

    cdef bint is_loose(self, int place) noexcept nogil:
        """Whether the row can go without a change of the solution."""
        return False

    cdef void drop_rows(self, vector[char]& is_dropped) noexcept nogil:
        """Loose ones, by place. The others keep their order."""
        cdef int place, kept = 0
        for place in range(<int>self.rows.size()):
            if not is_dropped[place]:
                self.rows[kept], self.multipliers[kept] = self.rows[place], self.multipliers[place]
                kept += 1
        self.rows.resize(kept)
        self.multipliers.resize(kept)

    cdef bint read_tableau_row(self, int column, vector[double]& multipliers) noexcept nogil:
        """Those of a sum of the rows in which this is the only basic column, if there is one."""
        return False
