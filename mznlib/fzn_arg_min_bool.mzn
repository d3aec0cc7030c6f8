include "fzn_solver_arg.mzn";

predicate fzn_minimum_arg_bool(array[int] of var bool: xs, var int: idx) =
  if length(xs) = 0 then false
  else fzn_solver_arg_min([bool2int(x) | x in xs], min(index_set(xs)), idx)
  endif;

predicate fzn_minimum_arg_bool_reif(array[int] of var bool: xs, var int: idx, var bool: b) =
  if length(xs) = 0 then not b
  else let { var index_set(xs): best; } in fzn_minimum_arg_bool(xs, best) /\ (b <-> idx = best)
  endif;
