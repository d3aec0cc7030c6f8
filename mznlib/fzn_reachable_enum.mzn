include "fzn_connected.mzn";

predicate fzn_reachable(
  array[int] of int: from,
  array[int] of int: to,
  var int: root,
  array[int] of var bool: ns,
  array[int] of var bool: es
) =
  root in index_set(ns) /\ ns[root] /\ fzn_connected(from, to, ns, es);
