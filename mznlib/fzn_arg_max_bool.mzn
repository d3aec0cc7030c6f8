include "fzn_solver_arg.mzn";

predicate fzn_maximum_arg_bool(array[int] of var bool: xs, var int: idx) =
  fzn_solver_arg_max([bool2int(x) | x in xs], min(index_set(xs)), idx);
