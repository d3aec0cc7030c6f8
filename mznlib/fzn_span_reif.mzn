include "fzn_solver_optional.mzn";

% The standard file is false whenever all tasks are absent.
predicate fzn_span_reif(
  var opt int: span_start,
  var int: span_duration,
  array[int] of var opt int: start,
  array[int] of var int: duration,
  var bool: b
) =
  let {
    array[int] of var int: from = array1d(index_set(start), fzn_solver_values(start));
    var int: first = fzn_solver_values([span_start])[1];
    var int: last = first + span_duration;
  } in
  b <-> (
    (absent(span_start) /\ span_duration = 0 /\ forall(s in start)(absent(s))) \/
    (
      occurs(span_start) /\
      forall(i in index_set(start))(
        occurs(start[i]) -> (first <= from[i] /\ from[i] + duration[i] <= last)
      ) /\
      exists(i in index_set(start))(occurs(start[i]) /\ from[i] = first) /\
      exists(i in index_set(start))(occurs(start[i]) /\ from[i] + duration[i] = last)
    )
  );
