include "fzn_solver_on_restart.mzn";

predicate fzn_on_restart_sol_int(var int: input, var int: out) =
  fzn_solver_restart_sol(input, out);
