include "fzn_reachable_enum.mzn";
include "fzn_solver_graphs.mzn";

predicate fzn_tree(
  array[int] of int: from,
  array[int] of int: to,
  var int: root,
  array[int] of var bool: ns,
  array[int] of var bool: es
) =
  fzn_reachable(from, to, root, ns, es) /\
  sum(ns) - sum(es) = 1 /\
  fzn_solver_forest(
    length(ns), fzn_solver_nodes(from, ns), fzn_solver_nodes(to, ns), array1d(es)
  );
