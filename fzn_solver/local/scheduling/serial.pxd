cimport cython

from fzn_solver.engine.base cimport Value, Word, vector
from fzn_solver.local.scheduling.population cimport Edge

# What is free from `start` until the next segment.
cdef struct Segment:
    Value start
    Word free

cdef struct Profile:
    Word capacities
    Word guards
    long first  # in `segments`
    int size

cdef struct Use:
    Value offset
    Value duration
    Word demands
    int profile

# The node is at least `ahead` before the other, or at least `behind` after it.
cdef struct Rival:
    Value ahead
    Value behind
    int node

# Where a node's entries start. They end where those of the next node do.
cdef struct Firsts:
    int edge
    int use
    int rival


@cython.final
cdef class SerialScheme:
    cdef long steps
    cdef vector[Value] times
    cdef vector[Value] releases
    cdef vector[Value] leads  # by node, the offset of its first use
    cdef vector[Firsts] firsts
    cdef vector[Edge] edges  # from predecessors
    cdef vector[Use] uses
    cdef vector[Rival] rivals
    cdef vector[Profile] profiles
    cdef vector[Segment] segments

    cdef void build(self, int* order, int count) noexcept nogil
