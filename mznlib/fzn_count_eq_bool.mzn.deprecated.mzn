% MiniZinc reads a file of this name from 2.9.6 on, so it may name what older versions do not know.
include "fzn_solver_whole_clauses.mzn";
