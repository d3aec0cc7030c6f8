include "fzn_solver_on_restart.mzn";

predicate fzn_on_restart_last_val_bool(var bool: input, var bool: out) =
  fzn_solver_restart_last_val(bool2int(input), bool2int(out));
