from fzn_solver.engine.base cimport vector
from fzn_solver.engine.store cimport Store
from fzn_solver.heuristics.choice cimport VariableBrancher


cdef class MeritBrancher(VariableBrancher):
    cdef vector[double] merits
    cdef bint is_per_value
    cdef public double tolerance

    cdef void refresh(self, Store store) noexcept nogil
