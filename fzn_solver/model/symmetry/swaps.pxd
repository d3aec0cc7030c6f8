cimport cython

from fzn_solver.engine.base cimport Value, Word, vector
from fzn_solver.model.symmetry.model_graph cimport ModelGraph

cdef struct Neighbour:
    Value label
    Word colour
    int vertex


@cython.final
cdef class Swap:
    cdef ModelGraph graph
    cdef vector[int] image  # by vertex
    cdef vector[int] moved  # pairs of vertices
    cdef vector[Neighbour] ours, theirs
    cdef long steps

    cdef bint extend(self, int first, int second, long most) noexcept
