"""A tree decomposition by approximate minimum degree (Amestoy, Davis and Duff, 1996).

Eliminating a vertex replaces its edges by one new edge, so no constraint is expanded into pairs.
Each elimination is a *node* of a tree, whose separator is that new edge. Clusters are what is left
when the tree is cut at its smallest separators.
"""

cimport cython
from libc.math cimport log2

from fzn_solver.engine.base cimport vector
from fzn_solver.strategies.decomposition.graph cimport ConstraintGraph, Span

cdef enum:
    NONE = -1
    # A cut must leave so many vertices on each side for each of its separator's, and more for each
    # by which that is wider than the separator above: it multiplies the cases to be solved.
    VERTICES_BY_SHARED = 2
    VERTICES_BY_WIDENING = 8

cdef struct Node:
    Span separator
    int parent  # a later node
    int size  # the vertices that it eliminated
    bint is_cut  # from its parent

# For the lists of the vertices of each degree.
cdef struct Link:
    int degree
    int previous
    int next


@cython.final
cdef class Elimination:
    cdef ConstraintGraph graph
    cdef vector[Node] nodes
    cdef vector[int] node_of  # by vertex
    cdef int first_new_edge  # that of node 0
    cdef vector[Link] links
    cdef vector[int] first_of_degree
    cdef int least_degree
    cdef int remaining
    # Stamped with the number of nodes, so that nothing need be cleared.
    cdef vector[int] vertex_stamps
    cdef vector[int] edge_stamps
    cdef vector[int] outside  # by edge: how many of its vertices the new edge lacks
    cdef readonly long steps
    cdef readonly bint is_complete

    def __init__(self, ConstraintGraph graph not None, long most_steps):
        self.graph = graph
        with nogil:
            prepare(self, graph)
            while self.remaining and self.steps < most_steps and not graph.store.must_stop():
                while self.first_of_degree[self.least_degree] == NONE:
                    self.least_degree += 1
                eliminate(self, graph, self.first_of_degree[self.least_degree])
            self.is_complete = not self.remaining
            lump_the_rest(self, graph)

    def cut(self, int most_vertices, double most_bits, int least_cluster):
        cdef vector[vector[int]] by_size
        cdef int node, size
        cdef Span separator
        by_size.resize(most_vertices + 1)
        for node in range(<int>self.nodes.size()):
            separator = self.nodes[node].separator
            if 0 < separator.size <= most_vertices and bits(self.graph, separator) <= most_bits:
                by_size[separator.size].push_back(node)
        for size in range(1, most_vertices + 1):
            if not by_size[size].empty():
                cut_at(self, by_size[size], least_cluster)
        return sum([self.nodes[node].is_cut for node in range(<int>self.nodes.size())])

    def clusters(self):
        cdef vector[int] cluster_of
        cdef int node, vertex
        cdef long i
        cdef Node* each
        cdef Span span
        cluster_of.resize(self.nodes.size())
        parents, separators, owned = [], [], []
        for node in range(<int>self.nodes.size() - 1, -1, -1):
            each = &self.nodes[node]
            if not each.is_cut:
                cluster_of[node] = cluster_of[each.parent]
                continue
            cluster_of[node], span = len(parents), each.separator
            parents.append(NONE if each.parent == NONE else cluster_of[each.parent])
            separators.append(
                [2 * self.graph.members[i] for i in range(span.start, span.start + span.size)]
            )
            owned.append([])
        for vertex in range(<int>self.node_of.size()):
            if self.node_of[vertex] != NONE:
                owned[cluster_of[self.node_of[vertex]]].append(2 * vertex)
        return list(zip(parents, separators, owned))


cdef void prepare(Elimination self, ConstraintGraph graph) noexcept nogil:
    """Take out what was removed from the graph, and rank the vertices."""
    cdef int count = graph.vertices.size(), edge, vertex, kept
    cdef long i, degree
    cdef Span* span
    for edge in range(<int>graph.edges.size()):
        span, kept = &graph.edges[edge], 0
        for i in range(span.start, span.start + span.size):
            graph.members[span.start + kept] = graph.members[i]
            kept += not graph.is_left_out[graph.members[i]]
        span.size = kept
    self.first_new_edge = graph.edges.size()
    self.node_of.assign(count, NONE)
    self.links.resize(count)
    self.first_of_degree.assign(count + 1, NONE)
    self.vertex_stamps.resize(count)
    self.edge_stamps.resize(graph.edges.size() + count)
    self.outside.resize(graph.edges.size() + count)
    for vertex in range(count):
        span, kept, degree = &graph.vertices[vertex], 0, 0
        for i in range(span.start, span.start + span.size):
            edge = graph.incidences[i]
            if graph.edges[edge].size and not graph.is_left_out[vertex]:
                graph.incidences[span.start + kept] = edge
                kept += 1
                degree += graph.edges[edge].size - 1
        span.size = kept
        if kept:
            self.remaining += 1
            link(self, vertex, min(degree, count))


cdef inline void link(Elimination self, int vertex, int degree) noexcept nogil:
    cdef int first = self.first_of_degree[degree]
    self.links[vertex] = Link(degree, NONE, first)
    if first != NONE:
        self.links[first].previous = vertex
    self.first_of_degree[degree] = vertex
    self.least_degree = min(self.least_degree, degree)


cdef inline void unlink(Elimination self, int vertex) noexcept nogil:
    cdef Link old = self.links[vertex]
    if old.previous == NONE:
        self.first_of_degree[old.degree] = old.next
    else:
        self.links[old.previous].next = old.next
    if old.next != NONE:
        self.links[old.next].previous = old.previous


cdef inline void open_node(Elimination self) noexcept nogil:
    self.nodes.push_back(Node(Span(0, 0), NONE, 0, True))


cdef inline void give_to(Elimination self, int node, int vertex) noexcept nogil:
    self.node_of[vertex] = node
    self.nodes[node].size += 1
    self.remaining -= 1


cdef inline void absorb(Elimination self, int node, int edge) noexcept nogil:
    """The node holds all of the edge."""
    self.graph.edges[edge].size = 0
    if edge >= self.first_new_edge:
        self.nodes[edge - self.first_new_edge].parent = node
        self.nodes[edge - self.first_new_edge].is_cut = False


cdef void eliminate(Elimination self, ConstraintGraph graph, int pivot) noexcept nogil:
    cdef int node = self.nodes.size(), stamp = node + 1, vertex, edge, kept = 0
    cdef long start = graph.members.size(), i, j
    cdef Span edges = graph.vertices[pivot], span
    open_node(self)
    unlink(self, pivot)
    give_to(self, node, pivot)
    self.vertex_stamps[pivot] = stamp
    for i in range(edges.start, edges.start + edges.size):
        span = graph.edges[graph.incidences[i]]
        for j in range(span.start, span.start + span.size):
            vertex = graph.members[j]
            if self.vertex_stamps[vertex] != stamp:
                self.vertex_stamps[vertex] = stamp
                graph.members.push_back(vertex)
        self.steps += span.size
        absorb(self, node, graph.incidences[i])

    for i in range(start, graph.members.size()):
        edges = graph.vertices[graph.members[i]]
        for j in range(edges.start, edges.start + edges.size):
            edge = graph.incidences[j]
            if self.edge_stamps[edge] != stamp:
                self.edge_stamps[edge] = stamp
                self.outside[edge] = graph.edges[edge].size
            self.outside[edge] -= 1
        self.steps += 2 * edges.size + 4

    for i in range(start, graph.members.size()):
        vertex = graph.members[i]
        unlink(self, vertex)
        if update(self, graph, vertex, node):
            graph.members[start + kept] = vertex
            kept += 1
        else:
            give_to(self, node, vertex)
    graph.members.resize(start + kept)
    self.nodes[node].separator = Span(start, kept)
    graph.edges.push_back(Span(start, kept))
    for i in range(start, start + kept):
        vertex = graph.members[i]
        link(self, vertex, min(self.links[vertex].degree + kept, self.remaining) - 1)


cdef inline bint update(
    Elimination self, ConstraintGraph graph, int vertex, int node
) noexcept nogil:
    """Give a neighbour the new edge, and its degree beyond that. False if it has no other edge."""
    cdef Span* edges = &graph.vertices[vertex]
    cdef long degree = 0, i
    cdef int edge, kept = 0
    for i in range(edges.start, edges.start + edges.size):
        edge = graph.incidences[i]
        if self.outside[edge] > 0:
            graph.incidences[edges.start + kept] = edge
            kept += 1
            degree += self.outside[edge]
        elif graph.edges[edge].size:
            absorb(self, node, edge)
    # There is room, as it has lost the edge that it shared with the pivot.
    graph.incidences[edges.start + kept] = self.first_new_edge + node
    edges.size = kept + 1
    self.links[vertex].degree = min(degree, self.remaining)
    return kept > 0


cdef void lump_the_rest(Elimination self, ConstraintGraph graph) noexcept nogil:
    """Each connected piece of what there was no time to eliminate becomes one node."""
    cdef vector[int] reached
    cdef int first, node, vertex
    cdef long i, j
    cdef Span edges, span
    for first in range(<int>self.node_of.size()):
        if self.node_of[first] != NONE or not graph.vertices[first].size:
            continue
        node = self.nodes.size()
        open_node(self)
        give_to(self, node, first)
        reached.push_back(first)
        while not reached.empty():
            edges = graph.vertices[reached.back()]
            reached.pop_back()
            for i in range(edges.start, edges.start + edges.size):
                span = graph.edges[graph.incidences[i]]
                absorb(self, node, graph.incidences[i])
                for j in range(span.start, span.start + span.size):
                    vertex = graph.members[j]
                    if self.node_of[vertex] == NONE:
                        give_to(self, node, vertex)
                        reached.push_back(vertex)


cdef double bits(ConstraintGraph graph, Span separator) noexcept nogil:
    """Of the number of its assignments."""
    cdef double total = 0
    cdef long i
    for i in range(separator.start, separator.start + separator.size):
        total += log2(graph.store.size(2 * graph.members[i]))
    return total


cdef inline int least_side(Node* node, Node* top, int least_cluster) noexcept nogil:
    cdef int shared = node.separator.size
    cdef int widening = 0 if top.parent == NONE else shared - top.separator.size
    cdef int wanted = VERTICES_BY_SHARED * shared + VERTICES_BY_WIDENING * widening
    return max(least_cluster, min(wanted, least_cluster * shared))


cdef void cut_at(Elimination self, vector[int]& candidates, int least_cluster) noexcept nogil:
    """From the leaves up, wherever that leaves enough vertices on each side."""
    cdef vector[int] tops, totals, below
    cdef int count = self.nodes.size(), node, place = 0, least
    cdef Node* each
    tops.resize(count)
    totals.resize(count)
    below.resize(count)
    for node in range(count - 1, -1, -1):
        each = &self.nodes[node]
        tops[node] = node if each.is_cut else tops[each.parent]
        totals[tops[node]] += each.size
    for node in range(count):
        each = &self.nodes[node]
        below[node] += each.size
        if place < candidates.size() and candidates[place] == node:
            place += 1
            least = least_side(each, &self.nodes[tops[node]], least_cluster)
            if min(below[node], totals[tops[node]] - below[node]) >= least:
                each.is_cut = True
                totals[tops[node]] -= below[node]
        if not each.is_cut:
            below[each.parent] += below[node]
    self.steps += 2 * count
