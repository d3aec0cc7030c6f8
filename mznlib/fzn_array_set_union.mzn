predicate fzn_solver_set_union(array[int] of var set of int: sets, var set of int: s);

predicate fzn_array_set_union(array[int] of var set of int: x, var set of int: z) =
  fzn_solver_set_union(array1d(x), z);
