% A Costas array: one mark in each row and column, and no two pairs of marks the same step apart.
% A bandit decides for each run whether to follow the heuristic or a random order; -s shows how.
%
%     minizinc --solver fzn-solver -s models/costas.mzn

include "all_different.mzn";

int: n = 13;

array[1..n] of var 1..n: row;

constraint all_different(row);
constraint forall(gap in 1..n - 2)(all_different([row[i + gap] - row[i] | i in 1..n - gap]));

solve :: perturbed_search(row, "chs", "moss") satisfy;
