predicate symmetry_breaking_constraint(var bool: b) = b;
predicate redundant_constraint(var bool: b) = b;

% y = xs[i - base], counting from 0. FlatZinc loses index sets, and passing the base saves a
% shifted copy of the index. xs may be all constants.
predicate fzn_solver_element(var int: i, int: base, array[int] of var int: xs, var int: y);
predicate fzn_solver_bool_element(var int: i, int: base, array[int] of var bool: xs, var bool: y);
predicate fzn_solver_float_element(
  var int: i, int: base, array[int] of var float: xs, var float: y
);

predicate array_var_int_element_nonshifted(var int: idx, array[int] of var int: xs, var int: y) =
  if length(xs) = 0 then false
  else fzn_solver_element(idx, min(index_set(xs)), array1d(xs), y)
  endif;

predicate array_var_bool_element_nonshifted(var int: idx, array[int] of var bool: xs, var bool: y) =
  if length(xs) = 0 then false
  else fzn_solver_bool_element(idx, min(index_set(xs)), array1d(xs), y)
  endif;

predicate array_var_set_element_nonshifted(
  var int: idx, array[int] of var set of int: xs, var set of int: y
) =
  if length(xs) = 0 then false
  else array_var_set_element(idx + 1 - min(index_set(xs)), array1d(xs), y)
  endif;

predicate array_var_float_element_nonshifted(
  var int: idx, array[int] of var float: xs, var float: y
) =
  if length(xs) = 0 then false
  else fzn_solver_float_element(idx, min(index_set(xs)), array1d(xs), y)
  endif;
