include "fzn_solver_arg.mzn";

predicate fzn_maximum_arg_int(array[int] of var int: xs, var int: idx) =
  fzn_solver_arg_max(xs, min(index_set(xs)), idx);
