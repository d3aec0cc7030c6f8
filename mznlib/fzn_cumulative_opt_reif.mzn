include "fzn_solver_cumulative_reif.mzn";
include "fzn_solver_optional.mzn";

predicate fzn_cumulative_opt_reif(
  array[int] of var opt int: start,
  array[int] of var int: duration,
  array[int] of var int: resource,
  var int: capacity,
  var bool: b
) =
  fzn_solver_cumulative_verdict(
    fzn_solver_values(start), array1d(duration), array1d(resource), capacity,
    [occurs(s) | s in start], b
  );
