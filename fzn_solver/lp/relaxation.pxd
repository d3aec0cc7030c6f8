cimport cython

from fzn_solver.engine.base cimport Value, vector
from fzn_solver.engine.propagator cimport Propagator
from fzn_solver.lp.aggregation cimport Aggregate
from fzn_solver.lp.cliques cimport Cliques
from fzn_solver.lp.matrix cimport Matrix
from fzn_solver.lp.pruning cimport Pruner
from fzn_solver.lp.solver cimport Solver, Status
from fzn_solver.lp.subtours cimport Subtours


@cython.final
cdef class Relaxation(Propagator):
    cdef readonly Matrix matrix
    cdef readonly Solver solver
    cdef Aggregate total
    cdef Pruner pruner
    cdef Cliques cliques
    cdef Subtours subtours
    cdef vector[int] ages  # by the solver's row: the solves since it had a multiplier
    cdef int rows_at_last_drop
    cdef double cost_at_last_drop  # at the root, where dropping must not go in circles
    cdef public int most_rows
    cdef readonly bint is_full
    cdef Status status
    cdef Value last_step  # of the matrix, for this run
    cdef Value steps_charged
    cdef bint is_called
    cdef readonly Value solves
    cdef readonly Value conflicts
    cdef readonly Value cuts

    cdef double cutoff(self) noexcept nogil
    cdef void charge(self) noexcept nogil
