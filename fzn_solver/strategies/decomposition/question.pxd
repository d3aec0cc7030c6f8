cimport cython

from fzn_solver.engine.base cimport Atom, Value, vector
from fzn_solver.engine.brancher cimport Brancher
from fzn_solver.engine.search cimport Search
from fzn_solver.engine.store cimport Store
from fzn_solver.heuristics.focus cimport Focus

cdef enum Answer:
    UNANSWERED  # there is a decision to make
    ASSIGNED  # the focus is fixed
    REFUTED  # an assumption is false


@cython.final
cdef class Question:
    cdef Search search
    cdef Focus focus
    cdef Brancher brancher
    cdef vector[Atom] assumptions
    cdef Value assumed  # how many of them hold
    cdef int first_free_level
    cdef vector[Atom] branch  # decisions to take again, the next one last
    cdef Value failures_before
    cdef vector[Atom] nogood

    cdef void begin(self) noexcept nogil
    cdef Answer pursue(self, Store store, Atom* decision) noexcept nogil
    cdef void save_branch(self, vector[Atom]& branch) noexcept nogil
    cdef void blame(self, Atom fact) noexcept nogil
    cdef void post_nogood(self) noexcept nogil
