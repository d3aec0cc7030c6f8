% expect: count 12 | newest
% MiniZinc 2.10 half-reifies the disjunction, although abs wants it false.
array[1..3] of var 0..2: x;
constraint abs((x[1] < x[2] \/ x[3] = 1) - 1) >= 1;
