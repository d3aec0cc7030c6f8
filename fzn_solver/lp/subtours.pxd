cimport cython

from fzn_solver.engine.base cimport vector
from fzn_solver.lp.matrix cimport Matrix

cdef struct Arc:
    int tail
    int head
    int form


@cython.final
cdef class Subtours:
    cdef Matrix matrix
    cdef vector[int] sizes  # by circuit
    cdef vector[vector[Arc]] arcs

    cdef void separate(self, double* values) noexcept nogil
