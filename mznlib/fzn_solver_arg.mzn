predicate fzn_solver_arg_max(array[int] of var int: xs, int: base, var int: idx);
predicate fzn_solver_arg_min(array[int] of var int: xs, int: base, var int: idx);
