% A workshop makes each product once. A customer's stack stands open from the first product that
% they ordered to the last. Find the order of production that needs room for the fewest stacks.
%
%     minizinc --solver fzn-solver -s models/open_stacks.mzn models/open_stacks.dzn

include "all_different.mzn";

% Repeated here so that other solvers accept the model. They ignore it.
annotation heuristic_search(array[int] of var int: x, string: base);

int: products;
array[int] of set of 1..products: ordered;
set of int: Customer = index_set(ordered);

array[1..products] of var 1..products: slot;
constraint all_different(slot);

array[Customer] of var int: opens = [min(p in ordered[c])(slot[p]) | c in Customer];
array[Customer] of var int: closes = [max(p in ordered[c])(slot[p]) | c in Customer];

var 0..card(Customer): stacks;
constraint forall(t in 1..products)(sum(c in Customer)(opens[c] <= t /\ t <= closes[c]) <= stacks);

solve :: heuristic_search(slot, "max_regret") minimize stacks;

output ["slot = \(slot);\nstacks = \(stacks);\n"];
