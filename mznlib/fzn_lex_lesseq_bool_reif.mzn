include "fzn_solver_lex_reif.mzn";

predicate fzn_lex_lesseq_bool_reif(
  array[int] of var bool: xs, array[int] of var bool: ys, var bool: b
) =
  fzn_solver_lex_verdict(array1d(xs), array1d(ys), length(xs) <= length(ys), b);
