% b <-> cumulative. The load is greatest where a task starts. Over a long horizon, the standard files
% count a task of no duration there.
predicate fzn_solver_cumulative_verdict(
  array[int] of var int: start,
  array[int] of var int: duration,
  array[int] of var int: resource,
  var int: capacity,
  array[int] of var bool: present,
  var bool: b
) =
  let { set of int: tasks = {i | i in index_set(start) where ub(duration[i]) > 0}; } in
  b <-> (
    (length(start) = 0 \/ capacity >= 0) /\
    forall(j in tasks)(
      present[j] -> capacity >= sum(i in tasks)(
        resource[i] * (present[i] /\ start[i] <= start[j] /\ start[j] < start[i] + duration[i])
      )
    )
  );
