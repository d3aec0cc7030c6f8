include "fzn_solver_cumulative_reif.mzn";

predicate fzn_cumulative_reif(
  array[int] of var int: start,
  array[int] of var int: duration,
  array[int] of var int: resource,
  var int: capacity,
  var bool: b
) =
  fzn_solver_cumulative_verdict(
    array1d(start), array1d(duration), array1d(resource), capacity, [true | s in start], b
  );
