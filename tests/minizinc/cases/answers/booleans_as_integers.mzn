% expect: count 1
% MiniZinc passes the Booleans on as they are: to all_different in 2.10, and to the others in 2.6.
include "globals.mzn";
array[0..1] of var bool: p;
array[0..1] of var 0..1: x;
constraint all_different(p) /\ circuit(p) /\ inverse(p, x);
