% The solver has no set variables: MiniZinc turns each into Booleans.
include "nosets.mzn";

% The solver knows the half reifications (int_le_imp and so on), but they are not declared here.
% Before 2.8.4, MiniZinc gives the operands of a negated comparison the wrong polarity. With
% int_eq_imp declared, it then compiles
%
%     (sum(i in 1..3)(x[i] = 1) >= 2) -> b
%
% to constraints that always hold, and wrong solutions follow. A library cannot stop the same
% fault for clauses and set variables under such a sum; `minizinc --no-half-reifications` does.

% nosets.mzn would otherwise half-reify this, with the same result.
predicate set_in_imp(var int: x, set of int: s, var bool: b) = set_in_reif(x, s, b);
