cimport cython

from fzn_solver.engine.base cimport vector
from fzn_solver.learned.deep.features cimport Features


@cython.final
cdef class ProbeTree:
    # By node, in depth-first order.
    cdef vector[int] parents  # -1 at the top
    cdef vector[double] scores
    cdef vector[Features] features

    cdef inline int add(self, int parent, double score, Features* features) noexcept nogil:
        self.parents.push_back(parent)
        self.scores.push_back(score)
        self.features.push_back(features[0])
        return self.parents.size() - 1
