predicate fzn_solver_set_partition(array[int] of var set of int: sets, set of int: universe);

predicate fzn_partition_set(array[int] of var set of int: xs, set of int: universe) =
  fzn_solver_set_partition(array1d(xs), universe);
