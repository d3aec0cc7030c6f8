include "fzn_solver_optional.mzn";

predicate fzn_solver_cumulative_opt(
  array[int] of var int: start,
  array[int] of var int: duration,
  array[int] of var int: resource,
  var int: capacity,
  array[int] of var bool: present
);

predicate fzn_cumulative_opt(
  array[int] of var opt int: start,
  array[int] of var int: duration,
  array[int] of var int: resource,
  var int: capacity
) =
  fzn_solver_cumulative_opt(
    fzn_solver_values(start), duration, resource, capacity, [occurs(s) | s in start]
  );
