cimport cython

from fzn_solver.engine.base cimport Atom, Value, vector
from fzn_solver.engine.explainer cimport Explainer
from fzn_solver.engine.store cimport Store

cdef enum Fault:
    NO_FAULT
    WRONG_REASON
    FALSE_PREMISE
    WRONG_CONFLICT
    WRONG_NOGOOD
    WRONG_REFUTATION
    WRONG_ROOT


@cython.final
cdef class DebugSolution:
    cdef Store store
    cdef Explainer explainer
    cdef vector[Value] values  # by handle
    cdef vector[char] is_known
    cdef int checked  # the length of the trail that has been
    cdef readonly bint is_sought
    cdef Fault found
    cdef readonly int constraint
    cdef readonly Value checks

    cdef bint may_hold(self, Atom atom) noexcept nogil
    cdef void check_propagation(self) noexcept nogil
    cdef void check_nogood(self, vector[Atom]& nogood) noexcept nogil
    cdef void check_refutation(self, int level) noexcept nogil
