% Colour a chessboard with the fewest colours, so that no queen's move joins squares of one colour.
% A tournament finds out which of three heuristics suits the problem; -s shows how.
%
%     minizinc --solver fzn-solver -s models/colouring.mzn

include "all_different.mzn";

int: n = 8;

array[1..n, 1..n] of var 1..2 * n: colour;
var n..2 * n: colours = max(colour);

constraint forall(i in 1..n)(all_different(colour[i, ..]) /\ all_different(colour[.., i]));
constraint forall(d in 2 - n..n - 2)(
  all_different([colour[i, i + d] | i in 1..n where i + d in 1..n]) /\
  all_different([colour[i, n + 1 - i + d] | i in 1..n where n + 1 - i + d in 1..n])
);
constraint symmetry_breaking_constraint(forall(j in 1..n)(colour[1, j] = j));

solve :: bandit_search(colour, "ast", "chs,cacd,dom_wdeg") minimize colours;

output [join(" ", [show_int(2, colour[i, j]) | j in 1..n]) ++ "\n" | i in 1..n] ++
  ["colours = \(colours);\n"];
