include "fzn_dag.mzn";
include "fzn_dreachable_enum.mzn";
include "fzn_solver_graphs.mzn";

predicate fzn_dtree(
  array[int] of int: from,
  array[int] of int: to,
  var int: root,
  array[int] of var bool: ns,
  array[int] of var bool: es
) =
  fzn_dreachable(from, to, root, ns, es) /\
  fzn_dag(from, to, ns, es) /\
  fzn_solver_one_edge_each(to, root, ns, es) /\
  sum(ns) - sum(es) = 1;
