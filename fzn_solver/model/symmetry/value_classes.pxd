cimport cython

from fzn_solver.engine.base cimport Value, vector
from fzn_solver.model.forms cimport Linear
from fzn_solver.model.presolve.draft cimport Draft

# Roots whose values are mere names, from `low` to `high`.
cdef struct ValueClass:
    Value low
    Value high
    int ceiling  # a root that no member may exceed, or NOWHERE


@cython.final
cdef class ValueClasses:
    cdef Draft draft
    cdef vector[int] class_of  # by root, or NOWHERE
    cdef vector[ValueClass] classes
    cdef int maximum  # the place of a maximum that is the objective, or NOWHERE

    cdef vector[int] parents
    cdef vector[char] is_numeric
    cdef vector[int] ceilings
    cdef vector[Value] gaps
    cdef set numeric_arrays

    cdef tuple roles_of(self, int place)
    cdef bint is_plain(self, object operand) noexcept


cdef inline bint is_difference(Linear form) noexcept:
    return form.terms.size() == 2 and form.terms[0].coefficient == -form.terms[1].coefficient
