predicate fzn_solver_circuit(array[int] of var int: xs, int: base);

predicate fzn_circuit(array[int] of var int: xs) =
  if length(xs) = 0 then true else fzn_solver_circuit(xs, min(index_set(xs))) endif;
