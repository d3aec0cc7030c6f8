cimport cython

from fzn_solver.engine.base cimport vector

cdef enum:
    RISE = 1
    FALL = 2
    BOTH = 3


@cython.final
cdef class Locks:
    cdef vector[unsigned char] harms  # by root, the moves that may break something or cost more
    cdef vector[unsigned char] is_defined  # by root: it follows the roots that define it
    cdef vector[int] defined  # by place, the root that the form defines, or NOWHERE
    cdef vector[int] order  # the places of definitions, each before those of its inputs

    cdef vector[int] open_count  # by root, the definitions that mention it and are not yet read
    cdef vector[int] open_places  # their exclusive or
    cdef vector[int] ready
