cimport cython

from fzn_solver.engine.base cimport Value, vector
from fzn_solver.strategies.decomposition.tree cimport Cluster, ClusterTree


@cython.final
cdef class Goods:
    cdef ClusterTree tree
    cdef vector[Value] arena
    cdef vector[long] slots  # open addressing: places in the arena, or 0
    cdef long entries
    cdef readonly long count
    cdef readonly long improvements

    cdef Value cost(self, Cluster* cluster, Value* values) noexcept nogil
    cdef bint visit(self, Cluster* cluster, Value* values) noexcept nogil
    cdef void record(self, int c, Value* values) noexcept nogil
    cdef bint recall(self, Cluster* cluster, Value* values) noexcept nogil
    cdef void clear(self) noexcept nogil
