include "fzn_solver_on_restart.mzn";

predicate fzn_on_restart_sol_float(var float: input, var float: out) =
  fzn_solver_restart_sol(input, out);
