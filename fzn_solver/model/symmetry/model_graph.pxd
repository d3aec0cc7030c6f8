cimport cython

from fzn_solver.engine.base cimport Value, Word, vector
from fzn_solver.model.presolve.draft cimport Draft
from fzn_solver.model.symmetry.value_classes cimport ValueClasses

# Two vertices can be swapped only if all of this agrees.
cdef struct Vertex:
    Value first
    Value second
    int kind
    int detail

cdef struct Edge:
    Value label
    int source
    int target

cdef struct Arc:
    Value label
    int target


@cython.final
cdef class ModelGraph:
    cdef Draft draft
    cdef ValueClasses names
    cdef vector[Vertex] vertices  # the roots, then the classes' values, then the rest
    cdef vector[int] first_value  # by class, the vertex of its least value; then the end
    cdef vector[Edge] edges
    cdef vector[int] starts  # by vertex, in `arcs`
    cdef vector[Arc] arcs
    cdef vector[Word] colours
    cdef dict numbers
    cdef dict arrays
    cdef dict constants

    cdef bint build(self, Draft draft, ValueClasses names) except -1
    cdef int refine(self) except -1
    cdef void list_arcs(self) noexcept
