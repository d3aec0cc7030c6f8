include "fzn_solver_arg.mzn";

predicate fzn_minimum_arg_int(array[int] of var int: xs, var int: idx) =
  fzn_solver_arg_min(xs, min(index_set(xs)), idx);
