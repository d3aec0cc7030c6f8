% A walk from the first node that is in use must first come back after as many steps as there are
% such nodes.
predicate fzn_subcircuit_reif(array[int] of var int: xs, var bool: b) =
  if length(xs) = 0 then b
  else
    let {
      set of int: nodes = index_set(xs);
      array[nodes] of var nodes: next =
        array1d(nodes, [if xs[i] in nodes then xs[i] else i endif | i in nodes]);
      var int: used = sum(i in nodes)(next[i] != i);
      array[0..card(nodes)] of var nodes: walk;
    } in
    walk[0] = min([max(nodes) - (next[i] != i) * (max(nodes) - i) | i in nodes]) /\
    forall(k in 1..card(nodes))(walk[k] = next[walk[k - 1]]) /\
    (
      b <-> (
        forall(x in xs)(x in nodes) /\
        forall(k in 1..card(nodes))(k <= used -> (walk[k] = walk[0] <-> k = used))
      )
    )
  endif;
