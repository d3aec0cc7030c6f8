cimport cython

from fzn_solver.engine.base cimport Value, Var, vector
from fzn_solver.engine.clauses cimport Clauses
from fzn_solver.engine.domains cimport BoundEvent
from fzn_solver.engine.store cimport Store

cdef enum Progress:
    QUIET
    CONFLICT
    INTERRUPTED
    CREEPING  # one level has filled the trail with small steps


@cython.final
cdef class Fixpoint:
    cdef Store store
    cdef Clauses clauses
    cdef vector[BoundEvent] raised
    cdef vector[Var] changed
    cdef readonly long long propagations
    cdef long long changes_undone
    cdef vector[Value] calls  # by propagator; empty unless `count_calls` was called

    cdef Progress reach(self) noexcept nogil
    cdef void backtrack(self, int level) noexcept nogil
