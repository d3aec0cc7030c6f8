include "fzn_solver_on_restart.mzn";

% A million even steps.
predicate fzn_on_restart_uniform_float(float: low, float: high, var float: out) =
  let {
    var 0..1000000: steps;
    constraint fzn_solver_restart_uniform(0, 1000000, steps);
  } in out = low + (high - low) / 1000000.0 * int2float(steps);
