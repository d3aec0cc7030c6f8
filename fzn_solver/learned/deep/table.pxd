cimport cython

from fzn_solver.engine.base cimport vector


@cython.final
cdef class Table:
    cdef readonly int width
    cdef vector[float] cells  # row by row
    cdef vector[float] labels

    cdef inline float* row(self, int place) noexcept nogil:
        return self.cells.data() + <long>place * self.width

    cdef inline float* add(self, float label) noexcept nogil:
        """A new row of zeros."""
        self.labels.push_back(label)
        self.cells.resize(self.cells.size() + self.width)
        return self.row(self.labels.size() - 1)
