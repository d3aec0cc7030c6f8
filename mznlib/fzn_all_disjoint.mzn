predicate fzn_solver_set_disjoint(array[int] of var set of int: sets);

predicate fzn_all_disjoint(array[int] of var set of int: xs) = fzn_solver_set_disjoint(array1d(xs));
