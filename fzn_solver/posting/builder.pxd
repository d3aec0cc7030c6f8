cimport cython

from fzn_solver.engine.base cimport Literal, Value, Var, Wide, vector
from fzn_solver.engine.clauses cimport Clauses
from fzn_solver.engine.store cimport Store
from fzn_solver.model.domains cimport ModelDomains


@cython.final
cdef class Builder:
    cdef readonly Store store
    cdef readonly bint learning
    cdef public str consistency
    cdef readonly dict shared
    cdef public object exemptions
    cdef readonly list cost_sums
    cdef vector[char] is_cost_root
    cdef vector[char] is_cost  # by variable; as long as need be
    cdef Clauses clauses
    cdef ModelDomains domains
    cdef vector[Var] handles  # by root, or -1
    cdef dict constants
    cdef dict materialised
    cdef vector[Literal] pending_clause

    cdef Var handle(self, int root) except -1 nogil
    cdef Literal literal_of(self, int proposition) except -1 nogil
    cdef bint bind(self, int proposition, Literal literal) noexcept nogil
    cdef void post_pending_clause(self) noexcept nogil
    cdef Literal bound_literal(self, Var x, Wide bound) noexcept nogil
    cdef Literal value_literal(self, Var x, Wide value) noexcept nogil
    cpdef Var new_var(self, Value low, Value high) except -1
    cpdef Var constant(self, object value) except -1
    cpdef Var var(self, object operand) except -1
    cpdef Literal literal(self, object operand) except -1
    cpdef tuple view(self, object operand)
    cpdef restrict(self, Var x, object values)
