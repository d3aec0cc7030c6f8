predicate fzn_solver_set_of_values(array[int] of var int: xs, var set of int: s);

predicate fzn_array_int_union(array[int] of var int: x, var set of int: y) =
  fzn_solver_set_of_values(array1d(x), y);
