include "fzn_solver_on_restart.mzn";

predicate fzn_on_restart_last_val_int(var int: input, var int: out) =
  fzn_solver_restart_last_val(input, out);
