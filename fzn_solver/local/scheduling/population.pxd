from fzn_solver.engine.base cimport Value, Word, next_random, vector
from fzn_solver.engine.store cimport Store

cdef extern from * nogil:
    # Later than any time, and safe to add to itself.
    const Value NEVER "(1LL << 60)"

cdef struct Edge:
    Value lag
    int node


cdef class Population:
    cdef readonly long steps
    cdef Store store
    cdef Word random
    cdef int count  # of nodes
    cdef double bound  # the cost to beat
    cdef bint has_found
    cdef vector[Value] best
    cdef vector[Value] given  # a schedule from outside that is still to be taken in
    cdef vector[Value] members  # one schedule after another
    cdef vector[double] costs
    # An epoch has `size` members, and `generations` times as many children.
    cdef double size
    cdef double generations
    cdef double growth
    cdef int most_size
    cdef long children  # in this epoch
    cdef double diameter  # the usual distance between its first members

    cdef void advance(self) noexcept nogil
    cdef void record(self, Value* times, double cost) noexcept nogil
    cdef void admit(self, Value* times, double cost) noexcept nogil
    cdef void choose_parents(self, Value** father, Value** mother) noexcept nogil

    cdef inline Value* member(self, int place) noexcept nogil:
        return self.members.data() + <long>place * self.count

    cdef inline bint is_filling(self) noexcept nogil:
        return self.children < <int>self.size or self.costs.size() < 2

    cdef inline int below(self, int limit) noexcept nogil:
        return (next_random(&self.random) >> 32) * limit >> 32
