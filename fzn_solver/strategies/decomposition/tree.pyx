"""The clusters, as a forest whose trees can each be hung from any of their clusters."""

cimport cython
from libcpp.algorithm cimport sort


@cython.final
cdef class ClusterTree:
    def __init__(self, list clusters, int handle_count):
        cdef Cluster* cluster
        cdef int c, parent
        self.marks.resize(handle_count >> 1)
        self.clusters.resize(len(clusters))
        for c, (parent, separator, own) in enumerate(clusters):
            cluster = &self.clusters[c]
            cluster.first_parent, cluster.first_separator = parent, separator
            cluster.variables = sorted(separator + own)
            if parent != NO_CLUSTER:
                cluster.neighbours.push_back(parent)
                self.clusters[parent].neighbours.push_back(c)

    def hang_from(self, int root):
        cdef vector[int] order
        self.hang(root, order)
        return order

    def own(self, int c):
        return self.clusters[c].own

    def children(self, int c):
        return self.clusters[c].children

    def set_costs(self, int c, list terms, Var inner_cost, Var outer_cost):
        cdef Cluster* cluster = &self.clusters[c]
        for weight, x in terms:
            cluster.terms.push_back(Term(weight, x))
        cluster.inner_cost, cluster.outer_cost = inner_cost, outer_cost
        self.has_costs = True

    cdef void hang(self, int root, vector[int]& order) noexcept nogil:
        """Lists the root's tree in `order`, with each cluster before its children."""
        cdef Cluster* cluster
        cdef int place = 0, c, i
        self.clusters[root].parent = NO_CLUSTER
        order.assign(1, root)
        while place < order.size():
            c = order[place]
            place += 1
            cluster = &self.clusters[c]
            part_variables(self, c)
            cluster.children.clear()
            for i in range(<int>cluster.neighbours.size()):
                if cluster.neighbours[i] != cluster.parent:
                    self.clusters[cluster.neighbours[i]].parent = c
                    cluster.children.push_back(cluster.neighbours[i])
                    order.push_back(cluster.neighbours[i])
        for place in range(<int>order.size() - 1, -1, -1):
            weigh_children(self, &self.clusters[order[place]])


cdef void part_variables(ClusterTree self, int c) noexcept nogil:
    cdef Cluster* cluster = &self.clusters[c]
    cdef bint is_as_first
    cdef int i
    if cluster.parent == NO_CLUSTER:
        cluster.side = 3 * c
        cluster.separator.clear()
    else:
        is_as_first = cluster.parent == cluster.first_parent
        cluster.side = 3 * c + 1 if is_as_first else 3 * cluster.parent + 2
        cluster.separator = self.edge_above(c).first_separator
    for i in range(<int>cluster.separator.size()):
        self.marks[cluster.separator[i] >> 1] = True
    cluster.own.clear()
    for i in range(<int>cluster.variables.size()):
        if not self.marks[cluster.variables[i] >> 1]:
            cluster.own.push_back(cluster.variables[i])
        self.marks[cluster.variables[i] >> 1] = False


cdef void weigh_children(ClusterTree self, Cluster* cluster) noexcept nogil:
    cdef vector[long] keys
    cdef int i
    cluster.size = cluster.own.size()
    for i in range(<int>cluster.children.size()):
        cluster.size += self.clusters[cluster.children[i]].size
        keys.push_back(self.clusters[cluster.children[i]].size << 32 | cluster.children[i])
    sort(keys.data(), keys.data() + keys.size())
    for i in range(<int>keys.size()):
        cluster.children[i] = keys[i] & 0x7FFFFFFF
