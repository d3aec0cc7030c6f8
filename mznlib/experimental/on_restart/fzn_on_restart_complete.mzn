include "fzn_solver_on_restart.mzn";

predicate fzn_on_restart_complete(var bool: marker) = fzn_solver_restart_complete(bool2int(marker));
