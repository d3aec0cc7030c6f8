cimport cython

from fzn_solver.engine.base cimport Value, Var, vector
from fzn_solver.engine.clauses cimport Clauses
from fzn_solver.engine.cycles cimport Cycles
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

    cdef readonly Cycles cycles
    # These count the steps of one propagation. Now and then a window of them is recorded.
    cdef Value steps
    cdef Value next_review
    cdef Value window_edge  # where the window opens or closes
    cdef Value window
    cdef Value first_window  # longer while looking for cycles finds none
    cdef bint is_recording
    cdef Value least_window
    cdef Value most_creeping_steps
    cdef Value most_level_entries
    cdef Value level_entries_by_handle

    cdef Progress reach(self) noexcept nogil
    cdef void backtrack(self, int level) noexcept nogil
