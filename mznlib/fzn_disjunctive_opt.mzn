include "fzn_solver_optional.mzn";

predicate fzn_solver_disjunctive_opt(
  array[int] of var int: start, array[int] of var int: duration, array[int] of var bool: present
);

predicate fzn_disjunctive_opt(array[int] of var opt int: start, array[int] of var int: duration) =
  fzn_solver_disjunctive_opt(fzn_solver_values(start), duration, [occurs(s) | s in start]);
