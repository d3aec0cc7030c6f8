include "fzn_solver_optional.mzn";

predicate fzn_alternative(
  var opt int: span_start,
  var int: span_duration,
  array[int] of var opt int: start,
  array[int] of var int: duration
) =
  let {
    var int: first = fzn_solver_values([span_start])[1];
    array[int] of var int: at = array1d(index_set(start), fzn_solver_values(start));
    set of int: tasks = index_set(start);
  } in
  sum(i in tasks)(occurs(start[i])) = occurs(span_start) /\
  (occurs(span_start) \/ span_duration = 0) /\
  forall(i in tasks)(occurs(start[i]) -> first = at[i] /\ span_duration = duration[i]) /\
  if is_fixed(duration) then
    span_duration in {0} union {fix(duration[i]) | i in tasks}
  else true
  endif;
