% The names that a model written for Chuffed expects. See docs/other-solvers.md.
% Every model has random_order already.

include "weighted_spanning_tree.mzn";

annotation smallest_largest;
annotation largest_smallest;
annotation priority_search(array[int] of var int: x, array[int] of ann: search, ann: select, ann: explore);

% Each of the Booleans holds in every solution.
function ann: assume(array[int] of var bool: x) :: promise_total =
  let { constraint forall(x) } in seq_search([]);

% The width of what is left of the domain, which in a solution is one value.
function var int: range_size(var int: x) = 1;

predicate chuffed_minimal_spanning_tree(
  int: N, int: E, array[int] of int: from, array[int] of int: to, array[int] of int: w,
  array[int] of var bool: vs, array[int] of var bool: es, var int: K
) = forall(vs) /\ weighted_spanning_tree(N, E, from, to, w, es, K);
