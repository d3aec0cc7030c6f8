cimport cython

from fzn_solver.engine.base cimport Wide, vector
from fzn_solver.flatzinc.items cimport Constraint
from fzn_solver.model.domains cimport ModelDomains

cdef enum Comparison:
    LESS_EQUAL
    EQUAL_TO
    DIFFERENT

cdef struct Term:
    Wide coefficient
    int node


cdef class Form:
    cdef readonly Constraint origin
    cdef int condition  # a proposition that implies the form
    cdef bint is_equivalence  # and is implied by it
    cdef bint is_dropped
    cdef long simplified_at


@cython.final
cdef class Linear(Form):
    cdef vector[Term] terms
    cdef Wide constant
    cdef Comparison comparison

    cdef int add(self, object coefficient, object operand) except -1
    cdef int normalise(self, ModelDomains domains) except -1
    cdef void negate(self) noexcept
    cdef void flip_signs(self) noexcept


@cython.final
cdef class Disjunction(Form):
    cdef vector[int] propositions


@cython.final
cdef class Membership(Form):
    cdef int node
    cdef object values
