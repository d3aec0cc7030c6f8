% What the files of experimental/on_restart/ come down to. The solver gives `s` and `out` their
% values at each restart.
predicate fzn_solver_restart_status(var $$E: s);
predicate fzn_solver_restart_sol(var int: input, var int: out);
predicate fzn_solver_restart_last_val(var int: input, var int: out);
predicate fzn_solver_restart_uniform(int: low, int: high, var int: out);
predicate fzn_solver_restart_complete(var int: marker);
predicate fzn_solver_restart_sol(var float: input, var float: out);
predicate fzn_solver_restart_last_val(var float: input, var float: out);
