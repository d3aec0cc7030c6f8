predicate fzn_solver_inverse(
  array[int] of var int: f, int: f_base, array[int] of var int: g, int: g_base
);

predicate fzn_inverse(array[int] of var int: f, array[int] of var int: invf) =
  if length(f) = 0 \/ length(invf) = 0 then length(f) = length(invf)
  else fzn_solver_inverse(f, min(index_set(f)), invf, min(index_set(invf)))
  endif;
