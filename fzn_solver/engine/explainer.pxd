cimport cython

from fzn_solver.engine.base cimport Atom, Reason
from fzn_solver.engine.clauses cimport Clauses
from fzn_solver.engine.store cimport Store


@cython.final
cdef class Explainer:
    cdef Store store
    cdef Clauses clauses

    cdef void explain(self, int position, Atom wanted) noexcept nogil
    cdef void explain_conflict(self) noexcept nogil
    cdef int blame(self, Reason reason) noexcept nogil
