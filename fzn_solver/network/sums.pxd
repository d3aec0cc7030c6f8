cimport cython

from fzn_solver.engine.base cimport Literal, Var, Wide, vector
from fzn_solver.network.builder cimport Builder
from fzn_solver.network.forms cimport Comparison

cdef struct Addend:
    Wide weight  # positive
    Var var


@cython.final
cdef class Sum:
    cdef Builder builder
    cdef vector[Addend] addends
    cdef Wide constant

    cdef void reset(self, Wide constant) noexcept
    cdef void add(self, Wide coefficient, Var x) noexcept
    cdef Literal unary_literal(self, Comparison comparison) noexcept
    cdef int post(self, Comparison comparison, Literal condition, bint is_equivalence) except -1
