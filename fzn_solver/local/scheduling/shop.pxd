cimport cython

from fzn_solver.engine.base cimport Flag, Value, vector
from fzn_solver.local.scheduling.population cimport Edge

# A side is the direction that longest paths come from: heads are on one, and tails on the other.
cdef enum:
    HEADS = 0
    TAILS = 1

# A node on one machine.
cdef struct Operation:
    int node
    int machine
    int place  # in `sequence`
    int column  # among its machine's operations
    long row  # in `lags`
    int edges[2]  # by side, the edge to its neighbour on the machine


@cython.final
cdef class Shop:
    cdef long steps
    cdef int count  # of nodes. One more stands for a neighbour that is missing
    # By side.
    cdef vector[int] firsts[2]  # by node, in `edges`
    cdef vector[Edge] edges[2]
    cdef vector[Value] bases[2]  # by node, the least that `paths` can be
    cdef vector[Value] paths[2]

    cdef vector[int] owners  # by edge on the side of the heads: its operation, or -1
    cdef vector[Operation] operations
    cdef vector[int] sequence  # the operations, machine by machine
    cdef vector[int] starts  # by machine, in `sequence`
    cdef vector[Value] lags
    cdef vector[Value] least_lags  # by node, to any successor
    cdef vector[int] order  # topological
    cdef vector[int] ranks  # by node, in `order`
    cdef vector[int] spare
    cdef vector[int] moved
    cdef vector[Flag] is_marked

    cdef void load(self, Value* keys) noexcept nogil
    cdef bint move(self, int source, int target) noexcept nogil
    cdef void measure(self, int first, int last) noexcept nogil

    cdef inline Operation* at(self, int place) noexcept nogil:
        return &self.operations[self.sequence[place]]

    cdef inline Value lag(self, Operation* before, Operation* after) noexcept nogil:
        return self.lags[before.row + after.column]
