cimport cython
from libcpp.vector cimport vector


@cython.final
cdef class Constants:
    cdef list recent_integers
    cdef vector[long long] recent_values
    cdef dict sets

    cdef object integer(self, long long value)
    cdef object set_of(self, tuple ranges)
    cdef object union_of(self, list ranges)
    cdef object intersect(self, first, second)
