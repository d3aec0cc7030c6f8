include "fzn_subcircuit_reif.mzn";

predicate fzn_circuit_reif(array[int] of var int: xs, var bool: b) =
  let { var bool: is_cycle; } in
  fzn_subcircuit_reif(xs, is_cycle) /\ (b <-> (is_cycle /\ forall(i in index_set(xs))(xs[i] != i)));
