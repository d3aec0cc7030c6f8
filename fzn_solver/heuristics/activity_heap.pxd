from fzn_solver.engine.base cimport Atom, Literal, Value, vector
from fzn_solver.engine.brancher cimport Brancher
from fzn_solver.engine.store cimport Store
from fzn_solver.heuristics.choice cimport Incumbent


cdef class ActivityHeap(Brancher):
    cdef Incumbent incumbent
    cdef double growth
    cdef double step  # what a bump adds now
    # By variable.
    cdef vector[double] activities
    cdef vector[int] places  # in the heap, or -1
    cdef vector[int] heap
    # Taken off the heap because they were fixed. Backtracking lowers the count.
    cdef vector[int] set_aside
    cdef Value set_aside_count

    cdef int most_active(self, Store store) noexcept nogil
    cdef Atom phase_of(self, Store store, Literal literal) noexcept nogil
    cdef void sink(self, int variable, int place) noexcept nogil
    cdef void decay(self) noexcept nogil

    cdef inline void make_room(self, Store store) noexcept nogil:
        self.activities.resize(store.handle_count() >> 1)
        self.places.resize(store.handle_count() >> 1, -1)

    cdef inline void put(self, int variable, int place) noexcept nogil:
        self.heap[place] = variable
        self.places[variable] = place

    cdef inline void lift(self, int variable) noexcept nogil:
        """Put the variable in the heap, or move it up after its activity rose."""
        cdef int place = self.places[variable]
        cdef double activity = self.activities[variable]
        if place < 0:
            place = self.heap.size()
            self.heap.push_back(variable)
        while place and self.activities[self.heap[(place - 1) >> 1]] < activity:
            self.put(self.heap[(place - 1) >> 1], place)
            place = (place - 1) >> 1
        self.put(variable, place)

    cdef inline void bump(self, int variable) noexcept nogil:
        self.activities[variable] += self.step
        self.lift(variable)

    cdef inline void set_activity(self, int variable, double activity) noexcept nogil:
        cdef bint falls = activity < self.activities[variable]
        self.activities[variable] = activity
        if not falls:
            self.lift(variable)
        elif self.places[variable] >= 0:
            self.sink(variable, self.places[variable])
