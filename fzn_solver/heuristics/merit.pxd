from fzn_solver.engine.base cimport Value, Var, vector
from fzn_solver.engine.store cimport Store
from fzn_solver.heuristics.choice cimport VariableBrancher

cdef struct Contender:
    Var var
    int place


cdef class MeritBrancher(VariableBrancher):
    cdef vector[double] merits
    # The candidates in any order. Those from `open_count` on are fixed.
    cdef vector[Contender] contenders
    cdef Value open_count
    cdef bint is_per_value
    cdef public double tolerance

    cdef void refresh(self, Store store) noexcept nogil
