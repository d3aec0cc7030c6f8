"""The base of the branchers that decide the variable with the greatest decaying score."""

from fzn_solver.engine.brancher cimport ON_LEARNT
from fzn_solver.engine.domains cimport CANDIDATES, IS_RELEASED

cdef double CEILING = 1e100


cdef class ActivityHeap(Brancher):
    def __init__(self, Incumbent incumbent not None, double decay=0.95):
        self.events = ON_LEARNT
        self.incumbent = incumbent
        self.growth = 1 / decay
        self.step = 1

    cdef bint decide(self, Store store, Atom* decision) noexcept nogil:
        cdef int variable = self.most_active(store)
        if variable:
            decision[0] = self.phase_of(store, 2 * variable)
        return variable != 0

    cdef int most_active(self, Store store) noexcept nogil:
        """Of the open variables that have a score; 0 if there is none."""
        while <Value>self.set_aside.size() > self.set_aside_count:
            self.lift(self.set_aside.back())
            self.set_aside.pop_back()
        while not self.heap.empty() and (
            store.is_fixed(2 * self.heap[0]) or store.flags[2 * self.heap[0]] & IS_RELEASED
        ):
            store.tick(CANDIDATES, 16)
            self.set_aside.push_back(pop(self))
        store.write(&self.set_aside_count, self.set_aside.size())
        return 0 if self.heap.empty() else self.heap[0]

    cdef Atom phase_of(self, Store store, Literal literal) noexcept nogil:
        # There may be no incumbent, or the variable may be newer.
        if store.meaning[literal].var >= self.incumbent.values.size():
            return store.meaning[literal ^ store.phase[literal >> 1]]
        return store.meaning[literal ^ (not self.incumbent.satisfies(store.meaning[literal]))]

    cdef void sink(self, int variable, int place) noexcept nogil:
        cdef int size = self.heap.size(), child
        while 2 * place + 1 < size:
            child = 2 * place + 1
            if child + 1 < size:
                child += self.activities[self.heap[child + 1]] > self.activities[self.heap[child]]
            if self.activities[self.heap[child]] <= self.activities[variable]:
                break
            self.put(self.heap[child], place)
            place = child
        self.put(variable, place)

    cdef void decay(self) noexcept nogil:
        cdef int i
        self.step *= self.growth
        if self.step > CEILING:
            for i in range(<int>self.activities.size()):
                self.activities[i] /= CEILING
            self.step /= CEILING


cdef inline int pop(ActivityHeap self) noexcept nogil:
    cdef int top = self.heap[0], last = self.heap.back()
    self.heap.pop_back()
    if not self.heap.empty():
        self.sink(last, 0)
    self.places[top] = -1
    return top
