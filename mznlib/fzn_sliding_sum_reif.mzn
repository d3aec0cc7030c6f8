% The standard file puts the definitions of its partial sums under b, so they go free when it fails.
predicate fzn_sliding_sum_reif(
  int: low, int: up, int: window_size, array[int] of var int: xs, var bool: b
) =
  let { array[int] of var int: terms = array1d(xs); } in
  b <-> forall(skipped in 0..length(xs) - window_size)(
    sum(i in 1..window_size)(terms[skipped + i]) in low..up
  );
