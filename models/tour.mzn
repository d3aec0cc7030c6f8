% The shortest round trip through some towns.
%
%     minizinc --solver fzn-solver -f models/tour.mzn models/tour.dzn

include "circuit.mzn";

enum Town;

array[Town] of int: east;
array[Town] of int: north;

array[Town, Town] of int: distance = array2d(Town, Town, [
  round(sqrt(pow(east[a] - east[b], 2) + pow(north[a] - north[b], 2))) | a, b in Town
]);

array[Town] of var Town: next;
var int: total = sum(town in Town)(distance[town, next[town]]);

constraint circuit(next);

solve :: int_search(next, first_fail, indomain_min, complete) minimize total;

function string: route(Town: town, int: legs) =
  show(town) ++ if legs = 0 then "" else " -> " ++ route(fix(next[town]), legs - 1) endif;

output [route(min(Town), card(Town)), "\ntotal = \(total);\n"];
