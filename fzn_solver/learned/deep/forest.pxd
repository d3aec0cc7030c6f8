cimport cython

from fzn_solver.engine.base cimport Value, vector
from fzn_solver.learned.deep.features cimport Features

# The children are side by side. A leaf is its own low child, with a threshold that nothing passes.
cdef struct Split:
    float threshold
    int feature
    int low_child

cdef struct Cached:
    Features features
    double score


@cython.final
cdef class Forest:
    cdef vector[Split] splits
    cdef vector[double] values  # by split, for the leaves
    cdef vector[int] roots
    cdef vector[int] cursors  # by tree
    cdef int depth
    cdef vector[int] unused_features
    cdef vector[Cached] cache
    cdef readonly Value predictions
    cdef readonly Value evaluations

    cdef double score(self, Features* features) noexcept nogil
