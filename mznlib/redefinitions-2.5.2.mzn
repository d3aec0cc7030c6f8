% y = xs[(i - row_base) * columns + (j - column_base)], counting from 0, with i confined to the
% rows and j to the columns. xs may be all constants.
predicate fzn_solver_element2d(
  var int: i, int: row_base, var int: j, int: column_base, int: columns,
  array[int] of var int: xs, var int: y
);
predicate fzn_solver_bool_element2d(
  var int: i, int: row_base, var int: j, int: column_base, int: columns,
  array[int] of var bool: xs, var bool: y
);
predicate fzn_solver_float_element2d(
  var int: i, int: row_base, var int: j, int: column_base, int: columns,
  array[int] of var float: xs, var float: y
);

predicate array_var_int_element2d_nonshifted(
  var int: idx1, var int: idx2, array[int, int] of var int: xs, var int: y
) =
  let { set of int: rows = index_set_1of2(xs); set of int: columns = index_set_2of2(xs); } in
  if length(xs) = 0 then false
  else fzn_solver_element2d(idx1, min(rows), idx2, min(columns), card(columns), array1d(xs), y)
  endif;

predicate array_var_bool_element2d_nonshifted(
  var int: idx1, var int: idx2, array[int, int] of var bool: xs, var bool: y
) =
  let { set of int: rows = index_set_1of2(xs); set of int: columns = index_set_2of2(xs); } in
  if length(xs) = 0 then false
  else fzn_solver_bool_element2d(idx1, min(rows), idx2, min(columns), card(columns), array1d(xs), y)
  endif;

predicate array_var_set_element2d_nonshifted(
  var int: idx1, var int: idx2, array[int, int] of var set of int: xs, var set of int: y
) =
  let { set of int: rows = index_set_1of2(xs); set of int: columns = index_set_2of2(xs); } in
  if length(xs) = 0 then false
  else
    idx1 in rows /\ idx2 in columns /\
    array_var_set_element(
      (idx1 - min(rows)) * card(columns) + idx2 - min(columns) + 1, array1d(xs), y
    )
  endif;

predicate array_var_float_element2d_nonshifted(
  var int: idx1, var int: idx2, array[int, int] of var float: xs, var float: y
) =
  let { set of int: rows = index_set_1of2(xs); set of int: columns = index_set_2of2(xs); } in
  if length(xs) = 0 then false
  else
    fzn_solver_float_element2d(idx1, min(rows), idx2, min(columns), card(columns), array1d(xs), y)
  endif;
