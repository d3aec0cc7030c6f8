include "fzn_solver_on_restart.mzn";

predicate fzn_on_restart_sol_bool(var bool: input, var bool: out) =
  fzn_solver_restart_sol(bool2int(input), bool2int(out));
