cimport cython

from fzn_solver.engine.base cimport Value, vector
from fzn_solver.lp.matrix cimport Matrix


@cython.final
cdef class Cliques:
    cdef Matrix matrix
    cdef vector[vector[int]] groups  # of forms, of which at most one is 1
    cdef vector[vector[int]] groups_of  # by form
    cdef vector[Value] seen  # by form: the last `visit` that met it
    cdef Value visit

    cdef void separate(self, double* values, Value last_step) noexcept nogil
