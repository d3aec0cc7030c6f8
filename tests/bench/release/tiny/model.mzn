int: need;
var 0..9: x;
var 0..4: y;
var 0..99: cost;
constraint x + y >= need;
constraint cost >= 3 * x + 2 * y;
solve minimize cost;
