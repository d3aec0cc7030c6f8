include "fzn_nvalue.mzn";

predicate fzn_nvalue_reif(var int: n, array[int] of var int: xs, var bool: b) =
  let { var 0..length(xs): values; } in fzn_nvalue(values, xs) /\ (b <-> n = values);
