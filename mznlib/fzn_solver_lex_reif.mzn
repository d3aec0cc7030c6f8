% b <-> xs comes before ys. `if_tied` is the answer when one starts with the other.
predicate fzn_solver_lex_verdict(
  array[int] of var int: xs, array[int] of var int: ys, bool: if_tied, var bool: b
) =
  let { int: n = min(length(xs), length(ys)); array[1..n + 1] of var bool: from; } in
  from[1] = b /\ from[n + 1] = if_tied /\
  forall(i in 1..n)(from[i] <-> (xs[i] < ys[i] \/ (xs[i] <= ys[i] /\ from[i + 1])));
