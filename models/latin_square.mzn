% A Latin square whose two diagonals also hold each symbol once, by conflict-history search.
%
%     minizinc --solver fzn-solver models/latin_square.mzn

include "all_different.mzn";

int: n = 12;

array[1..n, 1..n] of var 1..n: cell;

constraint forall(i in 1..n)(all_different(cell[i, ..]) /\ all_different(cell[.., i]));
constraint all_different([cell[i, i] | i in 1..n]);
constraint all_different([cell[i, n + 1 - i] | i in 1..n]);

solve :: adaptive_search(cell, "chs") satisfy;

output [join(" ", [show_int(2, cell[i, j]) | j in 1..n]) ++ "\n" | i in 1..n];
