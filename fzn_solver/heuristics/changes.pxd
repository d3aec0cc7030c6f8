cimport cython

from fzn_solver.engine.base cimport Value, Word, vector
from fzn_solver.engine.store cimport Store


@cython.final
cdef class Fixings:
    cdef vector[int] watched
    cdef vector[char] is_watched  # by variable
    cdef Value entries_read
    cdef Value literals_read
    cdef vector[int] found

    cdef void watch(self, int variable) noexcept nogil
    cdef bint gather(self, Store store) noexcept nogil


@cython.final
cdef class Reductions:
    cdef vector[int] found
    cdef vector[int] holes_made  # by candidate; -1 for one that is not in `found`

    cdef void gather(self, Store store, vector[int]& places) noexcept nogil
    cdef Word size_before(self, Store store, int place, int x) noexcept nogil
