cimport cython

from fzn_solver.engine.base cimport Value, vector
from fzn_solver.engine.store cimport Store
from fzn_solver.heuristics.changes cimport Fixings

# One variable of one constraint.
cdef struct Member:
    int variable
    int place  # its candidate, or -1

cdef struct Scope:
    int start  # in `members`
    int end
    int watched[2]
    int died_at  # in `deaths`, if that still names this constraint

cdef struct Death:
    int constraint
    int survivor  # the member that was still open, or -1


@cython.final
cdef class Liveness:
    cdef vector[Member] members
    cdef vector[Scope] scopes  # by constraint; empty if it has no candidate
    cdef vector[vector[int]] watchers  # by variable
    cdef Fixings fixings
    cdef vector[Death] deaths
    cdef Value death_count

    cdef void update(self, Store store) noexcept nogil
