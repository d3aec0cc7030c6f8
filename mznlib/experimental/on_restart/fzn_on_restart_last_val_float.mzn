include "fzn_solver_on_restart.mzn";

predicate fzn_on_restart_last_val_float(var float: input, var float: out) =
  fzn_solver_restart_last_val(input, out);
