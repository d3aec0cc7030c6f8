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

% Adaptive search. The names are those of --heuristic, --perturb, --bandit and --pool.
annotation adaptive_search(array[int] of var int: x, string: heuristic);
annotation perturbed_search(array[int] of var int: x, string: heuristic, string: policy);
annotation bandit_search(array[int] of var int: x, string: policy, string: pool);

function ann: adaptive_search(array[$X] of var int: x, string: heuristic) =
  adaptive_search(array1d(x), heuristic);
function ann: perturbed_search(array[$X] of var int: x, string: heuristic, string: policy) =
  perturbed_search(array1d(x), heuristic, policy);
function ann: bandit_search(array[$X] of var int: x, string: policy, string: pool) =
  bandit_search(array1d(x), policy, pool);

% Deep heuristics. The bases are those of --deep.
annotation heuristic_search(array[int] of var int: x);
annotation heuristic_search(array[int] of var int: x, string: base);
annotation heuristic_search(array[int] of var int: x, string: base, int: depth);

function ann: heuristic_search(array[$X] of var int: x) = heuristic_search(array1d(x));
function ann: heuristic_search(array[$X] of var int: x, string: base) =
  heuristic_search(array1d(x), base);
function ann: heuristic_search(array[$X] of var int: x, string: base, int: depth) =
  heuristic_search(array1d(x), base, depth);
