include "fzn_solver_optional.mzn";

% The standard decomposition adds with `~+`. That gives each end a domain with a hole, which text
% FlatZinc lists value by value.
predicate fzn_span(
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
  % As implications, MiniZinc 2.6 would chain these wrongly once one task is known to occur.
  (occurs(span_start) <-> exists(s in start)(occurs(s))) /\
  (occurs(span_start) \/ span_duration = 0) /\
  forall(i in tasks)(
    occurs(start[i]) -> first <= at[i] /\ at[i] + duration[i] <= first + span_duration
  ) /\
  (occurs(span_start) -> exists(i in tasks)(occurs(start[i]) /\ first >= at[i])) /\
  (occurs(span_start) ->
    exists(i in tasks)(occurs(start[i]) /\ at[i] + duration[i] >= first + span_duration));
