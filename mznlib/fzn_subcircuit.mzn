predicate fzn_solver_subcircuit(array[int] of var int: xs, int: base);

predicate fzn_subcircuit(array[int] of var int: xs) =
  if length(xs) = 0 then true else fzn_solver_subcircuit(xs, min(index_set(xs))) endif;
