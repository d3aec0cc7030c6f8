include "fzn_solver_graphs.mzn";

predicate fzn_dreachable(
  array[int] of int: from,
  array[int] of int: to,
  var int: root,
  array[int] of var bool: ns,
  array[int] of var bool: es
) =
  root in index_set(ns) /\
  fzn_solver_reachable(
    fzn_solver_nodes(from, ns),
    fzn_solver_nodes(to, ns),
    root - fzn_solver_shift(ns),
    array1d(ns),
    array1d(es)
  );
