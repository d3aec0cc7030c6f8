% b <-> a path with the labels xs leads from node 1 to node 0.
predicate fzn_solver_mdd_verdict(
  array[int] of var int: xs,
  int: N,
  array[int] of int: level,
  array[int] of int: from,
  array[int] of set of int: label,
  array[int] of int: to,
  var bool: b
) =
  let { array[0..N] of var bool: leads_home; } in
  leads_home[0] /\ leads_home[1] = b /\
  forall(node in 1..N)(
    leads_home[node] <-> exists(edge in index_set(from) where from[edge] = node)(
      xs[level[node]] in label[edge] /\ leads_home[to[edge]]
    )
  );
