% In these, nodes and edges count from 1.

predicate fzn_solver_connected(
  array[int] of int: from,
  array[int] of int: to,
  array[int] of var bool: ns,
  array[int] of var bool: es
);

predicate fzn_solver_reachable(
  array[int] of int: from,
  array[int] of int: to,
  var int: root,
  array[int] of var bool: ns,
  array[int] of var bool: es
);

predicate fzn_solver_acyclic(
  int: N, array[int] of int: from, array[int] of int: to, array[int] of var bool: es
);

predicate fzn_solver_forest(
  int: N, array[int] of int: from, array[int] of int: to, array[int] of var bool: es
);

% What to subtract from a node so that it counts from 1.
function int: fzn_solver_shift(array[int] of var bool: ns) =
  if length(ns) = 0 then 0 else min(index_set(ns)) - 1 endif;

function array[int] of int: fzn_solver_nodes(array[int] of int: ends, array[int] of var bool: ns) =
  let { int: shift = fzn_solver_shift(ns) } in [node - shift | node in ends];

% Each chosen node but `exempt` is the end of exactly one chosen edge.
predicate fzn_solver_one_edge_each(
  array[int] of int: ends, var int: exempt, array[int] of var bool: ns, array[int] of var bool: es
) =
  forall(node in index_set(ns))(
    sum(e in index_set(es) where ends[e] = node)(es[e]) + (exempt = node) = ns[node]
  );
