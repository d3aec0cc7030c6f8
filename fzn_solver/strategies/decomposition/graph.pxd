cimport cython

from fzn_solver.engine.base cimport vector
from fzn_solver.engine.store cimport Store

# A stretch of a flat array.
cdef struct Span:
    long start
    int size


@cython.final
cdef class ConstraintGraph:
    cdef Store store
    # A vertex is a variable's number, half its handle. An edge has its constraint's number.
    cdef vector[Span] edges
    cdef vector[int] members
    cdef vector[Span] vertices
    cdef vector[int] incidences
    cdef vector[char] is_left_out  # by vertex
