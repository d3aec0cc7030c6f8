% The values of optional variables. `deopt` is undefined for one that is known to be absent.
function array[int] of var int: fzn_solver_values(array[int] of var opt int: xs) =
  [if ub(occurs(x)) > 0 then deopt(x) else 0 endif | x in xs];
