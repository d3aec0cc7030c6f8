cimport cython

from fzn_solver.engine.base cimport Atom, Value, vector
from fzn_solver.engine.clauses cimport Clauses
from fzn_solver.engine.explainer cimport Explainer
from fzn_solver.engine.store cimport Store


@cython.final
cdef class Analysis:
    cdef Store store
    cdef Clauses clauses
    cdef Explainer explainer

    # The result: atoms that cannot all hold. The first is the implication point, and the second
    # is of the next highest level.
    cdef vector[Atom] nogood
    cdef int backjump_level
    cdef int glue
    cdef vector[Atom] involved  # every atom that the analysis met
    cdef bint lists_constraints
    cdef vector[int] constraints  # behind the reasons that it resolved, with repeats

    cdef int conflict_level
    cdef int open_claims
    cdef int implication_point
    # By trail position.
    cdef vector[char] marks
    cdef vector[Atom] claims
    cdef vector[int] marked
    cdef vector[int] earlier  # the claimed positions below the conflict's level
    # By handle: the position of the nogood's strongest bound or assignment, or 0.
    cdef vector[int] strongest
    cdef vector[Value] level_seen
    cdef Value conflicts

    cdef int analyse(self, int floor) noexcept nogil
    cdef void trace_to_decisions(self, Atom atom) noexcept nogil
