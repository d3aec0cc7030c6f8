include "fzn_solver_graphs.mzn";

% As in the standard library, a chosen edge needs its head chosen, but not its tail.
predicate fzn_dag(
  array[int] of int: from,
  array[int] of int: to,
  array[int] of var bool: ns,
  array[int] of var bool: es
) =
  forall(e in index_set(es))(es[e] -> ns[to[e]]) /\
  fzn_solver_acyclic(
    length(ns), fzn_solver_nodes(from, ns), fzn_solver_nodes(to, ns), array1d(es)
  );
