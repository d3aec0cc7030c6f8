% Place n queens on an n by n board so that none attacks another.
%
%     minizinc --solver fzn-solver models/queens.mzn models/queens.dzn
%
% Only binary constraints and a fixed order, so that every solver without learning explores the
% same tree, and times can be compared.

int: n;

array[1..n] of var 1..n: row;

constraint forall(i, j in 1..n where i < j)(
  row[i] != row[j] /\ row[i] + i != row[j] + j /\ row[i] - i != row[j] - j
);

solve :: int_search(row, input_order, indomain_min, complete) satisfy;

output [
  join(" ", [if fix(row[column]) = r then "Q" else "." endif | column in 1..n]) ++ "\n" | r in 1..n
];
