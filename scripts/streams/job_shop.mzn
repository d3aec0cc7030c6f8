% Each job visits every machine in its own order, and a machine does one thing at a time.

include "disjunctive.mzn";

int: jobs;
int: machines;
set of int: Job = 1..jobs;
set of int: Step = 1..machines;
array[Job, Step] of 1..machines: machine;
array[Job, Step] of int: minutes;

array[Job, Step] of var 0..sum(minutes): start;
var 0..sum(minutes): makespan;

constraint forall(j in Job, s in Step)(
  start[j, s] + minutes[j, s] <= if s = machines then makespan else start[j, s + 1] endif
);
constraint forall(m in 1..machines)(disjunctive(
  [start[j, s] | j in Job, s in Step where machine[j, s] = m],
  [minutes[j, s] | j in Job, s in Step where machine[j, s] = m]
));

solve :: int_search(array1d(start), smallest, indomain_min) minimize makespan;
