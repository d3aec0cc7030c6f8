from fzn_solver.engine.base cimport Atom
from fzn_solver.engine.store cimport Store

cdef enum Event:
    ON_FAILURE = 1
    ON_LEARNT = 2
    ON_NODE = 4
    ON_SOLUTION = 8
    ON_RESTART = 16


cdef class Observer:
    cdef readonly int events

    cdef void on_failure(self, Store store, int* blamed, int count) noexcept nogil
    cdef void on_learnt(self, Store store, Atom* involved, int count) noexcept nogil
    cdef void on_node(self, Store store, Atom branch, bint is_refutation) noexcept nogil
    cdef void on_solution(self, Store store) noexcept nogil
    cdef void on_restart(self, Store store) noexcept nogil


cdef class Brancher(Observer):
    cdef bint decide(self, Store store, Atom* decision) noexcept nogil
