"""Covers a graph's edges with large cliques, greedily."""

cimport cython
from libcpp.algorithm cimport sort

cdef struct Arc:
    int target
    int edge

cdef struct Candidate:
    int vertex
    int fresh  # how many of its edges to the clique no earlier clique has


cdef list cover_by_cliques(Draft draft, vector[int]& ends, int least_size):
    """`ends` has two vertices for each edge. Gives each clique with the edges that it replaces.

    A clique replaces at least as many edges as it has vertices, so the model never grows.
    """
    cdef Graph graph = Graph.__new__(Graph)
    cdef int edge
    cliques = []
    graph.build(ends)
    for edge in range(<int>ends.size() // 2):
        if graph.is_covered[edge]:
            continue
        if min(graph.degree(ends[2 * edge]), graph.degree(ends[2 * edge + 1])) < least_size - 1:
            continue
        graph.steps = 1
        graph.grow(ends[2 * edge], ends[2 * edge + 1])
        if graph.members.size() >= least_size and graph.cover():
            cliques.append((sorted(as_list(graph.members)), as_list(graph.fresh_edges)))
        if not draft.spend(graph.steps):
            break
    return cliques


cdef list as_list(vector[int]& numbers):
    cdef long i
    return [numbers[i] for i in range(numbers.size())]


cdef bint has_lower_target(const Arc& a, const Arc& b) noexcept nogil:
    return a.target < b.target or (a.target == b.target and a.edge < b.edge)


@cython.final
cdef class Graph:
    cdef vector[int] starts
    cdef vector[Arc] arcs
    cdef vector[char] is_covered
    cdef vector[int] members
    cdef vector[int] fresh_edges
    cdef vector[Candidate] candidates
    cdef long steps

    cdef void build(self, vector[int]& ends) noexcept:
        cdef int i, count = 0
        for i in range(<int>ends.size()):
            count = max(count, ends[i] + 1)
        self.starts.resize(count + 1)
        for i in range(<int>ends.size()):
            self.starts[ends[i]] += 1
        for i in range(count):
            self.starts[i + 1] += self.starts[i]
        self.arcs.resize(ends.size())
        for i in range(<int>ends.size()):
            self.starts[ends[i]] -= 1
            self.arcs[self.starts[ends[i]]] = Arc(ends[i ^ 1], i >> 1)
        cdef Arc* arcs = self.arcs.data()
        for i in range(count):
            sort(arcs + self.starts[i], arcs + self.starts[i + 1], has_lower_target)
        self.is_covered.resize(ends.size() // 2)

    cdef inline int degree(self, int vertex) noexcept:
        return self.starts[vertex + 1] - self.starts[vertex]

    cdef int edge_between(self, int vertex, int other) noexcept:
        """Or -1."""
        cdef int low = self.starts[vertex], high = self.starts[vertex + 1], middle
        self.steps += 2
        while low < high:
            middle = low + (high - low) // 2
            if self.arcs[middle].target < other:
                low = middle + 1
            else:
                high = middle
        if low < self.starts[vertex + 1] and self.arcs[low].target == other:
            return self.arcs[low].edge
        return -1

    cdef void grow(self, int first, int second) noexcept:
        cdef int i, edge, kept, best
        cdef Candidate candidate
        if self.degree(first) > self.degree(second):
            first, second = second, first
        self.members.assign(1, first)
        self.candidates.clear()
        for i in range(self.starts[first], self.starts[first + 1]):
            candidate = Candidate(self.arcs[i].target, not self.is_covered[self.arcs[i].edge])
            self.candidates.push_back(candidate)
        while True:
            self.members.push_back(second)
            kept = best = 0
            for i in range(<int>self.candidates.size()):
                candidate = self.candidates[i]
                edge = self.edge_between(second, candidate.vertex)
                if edge >= 0:
                    candidate.fresh += not self.is_covered[edge]
                    self.candidates[kept] = candidate
                    if candidate.fresh > self.candidates[best].fresh:
                        best = kept
                    kept += 1
            if not kept:
                return
            self.candidates.resize(kept)
            second = self.candidates[best].vertex

    cdef bint cover(self) noexcept:
        """Whether the clique is worth having."""
        cdef int i, j, edge
        self.fresh_edges.clear()
        for i in range(<int>self.members.size()):
            for j in range(i):
                edge = self.edge_between(self.members[i], self.members[j])
                if not self.is_covered[edge]:
                    self.fresh_edges.push_back(edge)
        if self.fresh_edges.size() < self.members.size():
            return False
        for i in range(<int>self.fresh_edges.size()):
            self.is_covered[self.fresh_edges[i]] = True
        return True
