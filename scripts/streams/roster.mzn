% Each nurse has a shift or a rest on each day. Every shift is covered, at the least cost in wishes.

include "global_cardinality.mzn";

int: nurses;
int: days;
set of int: Nurse = 1..nurses;
set of int: Day = 1..days;
int: early = 1;
int: late = 2;
int: night = 3;
int: rest = 4;

array[Day, early..night] of int: demand;
array[Nurse] of int: most_shifts;
array[Nurse, Day, early..rest] of int: dislike;

array[Nurse, Day] of var early..rest: shift;
var int: cost = sum(n in Nurse, d in Day)(dislike[n, d, shift[n, d]]);

constraint forall(d in Day)(global_cardinality(
  shift[.., d], [early, late, night], demand[d, ..], [demand[d, s] + 1 | s in early..night]
));
% Shifts rotate forwards, and a rest follows five of them at the latest.
constraint forall(n in Nurse, d in 2..days)(
  shift[n, d - 1] != rest -> shift[n, d - 1] <= shift[n, d]
);
constraint forall(n in Nurse, d in 1..days - 5)(exists(e in d..d + 5)(shift[n, e] = rest));
constraint forall(n in Nurse)(
  sum(d in Day)(shift[n, d] != rest) in most_shifts[n] - 3..most_shifts[n]
  /\ sum(d in Day)(shift[n, d] = night) <= days div 3
);
% No lone working day.
constraint forall(n in Nurse, d in 2..days - 1)(
  shift[n, d - 1] = rest /\ shift[n, d + 1] = rest -> shift[n, d] = rest
);

solve :: int_search([shift[n, d] | d in Day, n in Nurse], first_fail, indomain_min) minimize cost;
