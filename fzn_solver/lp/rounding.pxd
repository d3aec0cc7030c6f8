from fzn_solver.lp.aggregation cimport Aggregate
from fzn_solver.lp.solver cimport Solver


cdef void add_rounding_cuts(Solver solver, Aggregate total, long last_step) noexcept nogil
