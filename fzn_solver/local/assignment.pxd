cimport cython

from fzn_solver.engine.base cimport Value, Wide, Word, next_random, vector
from fzn_solver.local.graph cimport Cell, Graph, Link

# What a cell held before it was touched.
cdef struct Saved:
    Wide total
    Value value
    Value violation
    int cell

cdef struct Change:
    Value value
    int cell

# A point of a trial to go back to.
cdef struct Mark:
    double score
    int saved
    int changes
    int broken


@cython.final
cdef class Assignment:
    cdef Graph graph
    cdef Cell* cells
    cdef Link* inputs
    cdef Word random
    cdef readonly long steps
    # The trial: what has happened since the last commit.
    cdef double score  # the change of the weighted violations
    cdef vector[Saved] saved
    cdef vector[Change] changes
    cdef vector[int] broken  # the cells whose violations rose
    # As of the last commit.
    cdef vector[int] violated
    cdef vector[int] places  # by cell, in `violated`; or -1
    # The cells to compute, as a list for each level.
    cdef vector[int] queues
    cdef int queued
    cdef int lowest
    # Working space.
    cdef vector[Value] keys
    cdef vector[int] events  # each cumulative's starts and ends, as last sorted
    cdef vector[Value] peaks  # the times at which `overload` last found one

    cdef void evaluate(self) noexcept nogil
    cdef void change(self, int x, Value value) noexcept nogil
    cdef void propagate(self) noexcept nogil
    cdef void undo(self, Mark mark) noexcept nogil
    cdef void commit(self) noexcept nogil
    cdef void review(self, int x) noexcept nogil
    cdef Value overload(self, Cell* cell) noexcept nogil

    cdef inline Mark mark(self) noexcept nogil:
        cdef Mark mark
        mark.score, mark.saved = self.score, self.saved.size()
        mark.changes, mark.broken = self.changes.size(), self.broken.size()
        return mark

    cdef inline Cell* input_of(self, Cell* cell, int place) noexcept nogil:
        return &self.cells[self.inputs[cell.first + place].cell]

    cdef inline Value below(self, Value count) noexcept nogil:
        """A random number from 0."""
        return <Value>((<Wide>next_random(&self.random) * count) >> 64)
