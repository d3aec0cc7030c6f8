include "fzn_solver_on_restart.mzn";

predicate fzn_on_restart_status(var int: s) = fzn_solver_restart_status(s);
