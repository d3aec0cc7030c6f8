cimport cython

from fzn_solver.engine.base cimport Value, Var, vector

cdef enum:
    NO_CLUSTER = -1

cdef struct Term:
    Value weight
    Var var

cdef struct Cluster:
    vector[Var] variables
    vector[int] neighbours
    # An edge of the tree is kept by the end that was the child at first.
    int first_parent
    vector[Var] first_separator
    bint is_first_merged
    # As the tree hangs now.
    int parent
    int side  # names the subtree: its edge and the direction
    long size  # of the subtree
    vector[Var] separator
    vector[Var] own
    vector[int] children  # the smallest first
    # With a sum to minimise. Both variables stand for the subtree's cost.
    vector[Term] terms
    Var inner_cost  # at least the terms and the children's outer costs
    Var outer_cost  # bounded only by what has been proved


@cython.final
cdef class ClusterTree:
    cdef vector[Cluster] clusters
    cdef vector[char] marks  # by variable; all clear between calls
    cdef readonly bint has_costs

    cdef void hang(self, int root, vector[int]& order) noexcept nogil

    cdef inline Cluster* edge_above(self, int c) noexcept nogil:
        cdef Cluster* cluster = &self.clusters[c]
        return cluster if cluster.first_parent == cluster.parent else &self.clusters[cluster.parent]

    cdef inline bint is_merged(self, int c) noexcept nogil:
        """Whether it is searched as a part of its parent."""
        return self.clusters[c].parent != NO_CLUSTER and self.edge_above(c).is_first_merged

    cdef inline Value own_cost(self, int c, Value* values) noexcept nogil:
        cdef vector[Term]* terms = &self.clusters[c].terms
        cdef Value total = 0
        cdef int i
        for i in range(<int>terms.size()):
            total += terms[0][i].weight * values[terms[0][i].var]
        return total
