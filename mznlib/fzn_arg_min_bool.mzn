include "fzn_solver_arg.mzn";

predicate fzn_minimum_arg_bool(array[int] of var bool: xs, var int: idx) =
  fzn_solver_arg_min([bool2int(x) | x in xs], min(index_set(xs)), idx);
