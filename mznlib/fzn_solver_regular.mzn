predicate fzn_solver_regular(
  array[int] of var int: xs,
  int: Q,
  set of int: S,
  array[int] of int: d,
  int: q0,
  set of int: F
);
