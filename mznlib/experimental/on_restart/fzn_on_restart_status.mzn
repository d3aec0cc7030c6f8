include "fzn_solver_on_restart.mzn";

% With `var int`, MiniZinc 2.10 would warn that its own status() coerces an enum.
predicate fzn_on_restart_status(var $$E: s) = fzn_solver_restart_status(s);
