include "fzn_solver_graphs.mzn";

predicate fzn_connected(
  array[int] of int: from,
  array[int] of int: to,
  array[int] of var bool: ns,
  array[int] of var bool: es
) =
  fzn_solver_connected(
    fzn_solver_nodes(from, ns), fzn_solver_nodes(to, ns), array1d(ns), array1d(es)
  );
