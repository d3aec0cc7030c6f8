"""The hypergraph of a network at its root: open variables, and an edge for each constraint."""

cimport cython

from fzn_solver.engine.base cimport Var
from fzn_solver.engine.domains cimport IS_ATTACHED


@cython.final
cdef class ConstraintGraph:
    def __init__(self, Store store not None):
        self.store = store
        with nogil:
            read_scopes(self, store)
            index_edges(self)

    @property
    def size(self):
        return self.members.size() + self.vertices.size()

    def vertex_of(self, Var x):
        return self.store.meaning[x].var >> 1

    def edges_of(self, int vertex):
        cdef Span span = self.vertices[vertex]
        edges = [self.incidences[i] for i in range(span.start, span.start + span.size)]
        return {edge: self.edges[edge].size for edge in edges if self.edges[edge].size}

    def remove_edge(self, int edge):
        cdef Span span = self.edges[edge]
        self.edges[edge].size = 0
        return [self.members[i] for i in range(span.start, span.start + span.size)]

    def remove_vertex(self, int vertex):
        self.is_left_out[vertex] = True


cdef void read_scopes(ConstraintGraph self, Store store) noexcept nogil:
    cdef int constraint, i
    cdef Var x
    self.vertices.resize(store.handle_count() >> 1)
    self.is_left_out.resize(self.vertices.size())
    self.edges.resize(store.constraint_count())
    for constraint in range(store.constraint_count()):
        self.edges[constraint].start = self.members.size()
        for i in range(store.scope_starts[constraint], store.scope_starts[constraint + 1]):
            x = store.scopes[i]
            # An attached literal's integer is in the scope too, and stands for it.
            if not (store.is_fixed(x) or store.flags[x] & IS_ATTACHED):
                self.members.push_back(x >> 1)
                self.edges[constraint].size += 1
                self.vertices[x >> 1].size += 1


cdef void index_edges(ConstraintGraph self) noexcept nogil:
    cdef long start = 0, i
    cdef int vertex, edge
    cdef Span* span
    for vertex in range(<int>self.vertices.size()):
        span = &self.vertices[vertex]
        span.start = start
        start += span.size
        span.size = 0
    self.incidences.resize(start)
    for edge in range(<int>self.edges.size()):
        for i in range(self.edges[edge].start, self.edges[edge].start + self.edges[edge].size):
            span = &self.vertices[self.members[i]]
            self.incidences[span.start + span.size] = edge
            span.size += 1
