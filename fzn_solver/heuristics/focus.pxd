cimport cython

from fzn_solver.engine.base cimport Value, Var, vector
from fzn_solver.engine.store cimport Store

# A candidate outside the focus, and the group that gets a vote when it would have been chosen.
cdef struct Rival:
    int place
    int group


@cython.final
cdef class Focus:
    cdef public bint is_active
    # A list of candidates for each variable: itself, and its literals.
    cdef vector[int] first_places
    cdef vector[int] next_places
    cdef vector[char] prefers_high  # by variable

    cdef vector[Var] handles  # each to be made small
    cdef Value fixed_count
    cdef vector[int] places
    cdef Value open_count  # the places from here on are fixed
    cdef vector[Rival] rivals
    cdef vector[int] votes  # by group

    cdef void clear(self) noexcept nogil
    cdef void add(self, vector[Var]& variables) noexcept nogil
    cdef void add_rivals(self, vector[Var]& variables, int group) noexcept nogil
    cdef bint is_fixed(self, Store store) noexcept nogil
