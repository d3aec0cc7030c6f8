cimport cython

from fzn_solver.engine.base cimport Literal, Reason, vector
from fzn_solver.engine.store cimport Store

cdef struct Watcher:
    Literal blocker  # while it is true the clause need not be read
    int clause  # for a binary clause, `~(constraint + 1)`, and the blocker is the other literal

# In the arena a header is followed by the literals. The first two are watched, and the first is
# the one that the clause implied.
cdef struct Clause:
    int size
    int constraint
    int search_from  # where the last search for a new watch ended
    short glue  # the fewest levels seen among its literals; 0 if it is never deleted
    char reprieves  # for so many deletions it ranks with the tightest clauses
    char is_vivified
    float activity

cdef enum:
    HEADER_SIZE = 5
    DETACHED = -1  # in place of the glue
    FAVOURED_GLUE = 6


@cython.final
cdef class Clauses:
    cdef Store store
    cdef vector[int] arena
    cdef vector[vector[Watcher]] watchers  # by the literal whose truth falsifies the watch
    cdef vector[int] deletable
    cdef vector[long] level_seen
    cdef long glues_counted
    cdef float activity_step
    cdef long deletable_literals
    cdef long capacity
    cdef long capacity_step
    cdef readonly long count
    cdef readonly long deleted
    cdef readonly long released_literals

    cdef bint add_at_root(self, vector[Literal]& literals, int constraint) noexcept nogil
    cdef Reason attach(self, vector[Literal]& literals, int constraint, int glue) noexcept nogil
    cdef bint propagate(self) noexcept nogil
    cdef void detach(self, int clause) noexcept nogil
    cdef void bump(self, int clause) noexcept nogil
    cdef void age(self) noexcept nogil

    cdef inline Clause* header(self, int clause) noexcept nogil:
        return <Clause*>&self.arena[clause]

    cdef inline Literal* literals(self, int clause) noexcept nogil:
        return &self.arena[clause + HEADER_SIZE]
