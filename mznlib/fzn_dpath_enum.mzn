include "fzn_dreachable_enum.mzn";
include "fzn_dtree_enum.mzn";
include "fzn_solver_graphs.mzn";

predicate fzn_dpath(
  array[int] of int: from,
  array[int] of int: to,
  var int: source,
  var int: sink,
  array[int] of var bool: ns,
  array[int] of var bool: es
) =
  fzn_dtree(from, to, source, ns, es) /\
  fzn_dreachable(to, from, sink, ns, es) /\
  fzn_solver_one_edge_each(from, sink, ns, es);
