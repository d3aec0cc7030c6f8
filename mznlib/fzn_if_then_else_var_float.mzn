include "fzn_solver_first_true.mzn";

predicate fzn_if_then_else_var_float(
  array[int] of var bool: c, array[int] of var float: x, var float: y
) = fzn_solver_float_element(fzn_solver_first_true(array1d(c)), 1, array1d(x), y);
