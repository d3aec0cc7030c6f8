include "fzn_solver_on_restart.mzn";

predicate fzn_on_restart_uniform_int(int: low, int: high, var int: out) =
  fzn_solver_restart_uniform(low, high, out);
