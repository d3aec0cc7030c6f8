from fzn_solver.engine.base cimport vector
from fzn_solver.model.presolve.draft cimport Draft


cdef list cover_by_cliques(Draft draft, vector[int]& ends, int least_size)
