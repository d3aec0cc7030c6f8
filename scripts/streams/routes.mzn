% Vans of one capacity leave a depot and serve every customer, over the shortest distance.
% The routes are joined into one circuit, which passes a copy of the depot for each van.

include "circuit.mzn";

int: customers;
int: vans;
int: capacity;
set of int: Customer = 1..customers;
set of int: Stop = 1..customers + vans;

% The depot is at 0, 0.
array[Customer] of int: east;
array[Customer] of int: north;
array[Customer] of int: demand;

function int: at(array[int] of int: axis, Stop: stop) =
  if stop in Customer then axis[stop] else 0 endif;
array[Stop, Stop] of int: distance = array2d(Stop, Stop, [
  round(sqrt(pow(at(east, a) - at(east, b), 2) + pow(at(north, a) - at(north, b), 2)))
  | a, b in Stop
]);

array[Stop] of var Stop: next;
% What the van holds when it arrives.
array[Stop] of var 0..capacity: load;
var int: total = sum(stop in Stop)(distance[stop, next[stop]]);

constraint circuit(next);
constraint forall(c in Customer)(load[c] = demand[c] + load[next[c]]);
constraint forall(stop in Stop diff Customer)(load[stop] = 0);

solve :: int_search(next, first_fail, indomain_min) minimize total;
