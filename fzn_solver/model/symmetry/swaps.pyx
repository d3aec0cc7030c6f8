"""Extends a swap of two vertices to an automorphism of the model's graph.

Neighbours that both have stay put, and the others are paired in the order of their making, which
suits models that are written with loops. A wrong guess only loses a symmetry, as each result is
verified exactly. The work is proportional to what moves.
"""

cimport cython
from libcpp.algorithm cimport sort

from fzn_solver.model.symmetry.model_graph cimport Vertex


@cython.final
cdef class Swap:
    def __init__(self, ModelGraph graph not None):
        cdef int vertex
        self.graph = graph
        for vertex in range(<int>graph.vertices.size()):
            self.image.push_back(vertex)

    cdef bint extend(self, int first, int second, long most) noexcept:
        """Whether it can, moving at most so many vertices. If so, `moved` lists them."""
        cdef long i
        for i in range(self.moved.size()):
            self.image[self.moved[i]] = self.moved[i]
        self.moved.clear()
        self.steps, i = 1, 0
        if not pair(self, first, second):
            return False
        while i < self.moved.size():
            if not pair_neighbours(self, self.moved[i], self.moved[i + 1]):
                return False
            if self.moved.size() > most:
                return False
            i += 2
        for i in range(0, self.moved.size(), 2):
            if not is_preserved(self, self.moved[i], self.moved[i + 1]):
                return False
        return True


cdef bint is_before(const Neighbour& a, const Neighbour& b) noexcept nogil:
    if a.label != b.label:
        return a.label < b.label
    return a.colour < b.colour if a.colour != b.colour else a.vertex < b.vertex


cdef bint pair(Swap self, int first, int second) noexcept:
    cdef Vertex* a = &self.graph.vertices[first]
    cdef Vertex* b = &self.graph.vertices[second]
    if self.image[first] == second:
        return True
    if self.image[first] != first or self.image[second] != second:
        return False
    if a.kind != b.kind or a.first != b.first or a.second != b.second or a.detail != b.detail:
        return False
    self.image[first], self.image[second] = second, first
    self.moved.push_back(first)
    self.moved.push_back(second)
    return True


cdef void gather(Swap self, int vertex, vector[Neighbour]& found, bint is_mapped) noexcept:
    cdef ModelGraph graph = self.graph
    cdef int i, target
    found.clear()
    for i in range(graph.starts[vertex], graph.starts[vertex + 1]):
        target = self.image[graph.arcs[i].target] if is_mapped else graph.arcs[i].target
        found.push_back(Neighbour(graph.arcs[i].label, graph.colours[target], target))
    sort(found.data(), found.data() + found.size(), is_before)
    self.steps += 4 + 2 * found.size()


cdef bint find_unmatched(Swap self, int first, int second) noexcept:
    """Leaves the neighbours of each that the swap so far does not account for."""
    cdef long i = 0, j = 0, ours = 0, theirs = 0
    gather(self, first, self.ours, True)
    gather(self, second, self.theirs, False)
    cdef long count = self.ours.size()
    if self.theirs.size() != count:
        return False
    while i < count or j < count:
        if j == count or (i < count and is_before(self.ours[i], self.theirs[j])):
            self.ours[ours] = self.ours[i]
            ours, i = ours + 1, i + 1
        elif i == count or is_before(self.theirs[j], self.ours[i]):
            self.theirs[theirs] = self.theirs[j]
            theirs, j = theirs + 1, j + 1
        else:
            i, j = i + 1, j + 1
    self.ours.resize(ours)
    return True


cdef bint pair_neighbours(Swap self, int first, int second) noexcept:
    cdef long i
    if not find_unmatched(self, first, second):
        return False
    for i in range(self.ours.size()):
        if self.ours[i].label != self.theirs[i].label:
            return False
        if self.ours[i].colour != self.theirs[i].colour:
            return False
        if not pair(self, self.ours[i].vertex, self.theirs[i].vertex):
            return False
    return True


cdef bint is_preserved(Swap self, int first, int second) noexcept:
    """As the swap is its own inverse, one direction is enough."""
    return find_unmatched(self, first, second) and self.ours.empty()
