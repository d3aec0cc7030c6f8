cimport cython

from fzn_solver.engine.base cimport Literal, Var, Wide, vector
from fzn_solver.posting.builder cimport Builder
from fzn_solver.model.forms cimport Comparison

cdef struct Addend:
    Wide weight  # positive
    Var var


@cython.final
cdef class Sum:
    cdef Builder builder
    cdef vector[Addend] addends
    cdef Wide constant
    cdef bint is_domain_consistent
    cdef bint is_equation  # the inequality in hand is half of one

    cdef void reset(self, Wide constant) noexcept nogil
    cdef void add(self, Wide coefficient, Var x) noexcept nogil
    cdef Literal unary_literal(self, Comparison comparison) noexcept nogil
    cdef int post(
        self, Comparison comparison, Literal condition, bint is_equivalence
    ) except -1 nogil
