% The solver has no set variables: MiniZinc turns each into Booleans.
include "nosets.mzn";

% nosets.mzn would otherwise half-reify this, which MiniZinc does wrongly in some formulas. The half
% reifications that we do use are in fzn_solver_half_reification.mzn.
predicate set_in_imp(var int: x, set of int: s, var bool: b) = set_in_reif(x, s, b);

predicate array_bool_xor_reif(array[int] of var bool: xs, var bool: b) =
  array_bool_xor(array1d(xs) ++ [not b]);
