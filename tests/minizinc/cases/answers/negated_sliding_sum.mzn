% expect: count 14
% The standard reification leaves its partial sums free when the constraint fails.
include "sliding_sum.mzn";
array[1..4] of var 0..1: x;
constraint not sliding_sum(1, 1, 2, x);
