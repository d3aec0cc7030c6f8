% Each job visits every machine in its own order, and a machine does one thing at a time.
% The solver learns in which order to fix the start times.
%
%     minizinc --solver fzn-solver -s -v models/job_shop.mzn models/job_shop.dzn

include "disjunctive.mzn";

% By job and step.
array[int, int] of int: machine;
array[int, int] of int: minutes;
set of int: Job = index_set_1of2(machine);
set of int: Step = index_set_2of2(machine);

array[Job, Step] of var 0..sum(minutes): starts;
var 0..sum(minutes): makespan;

constraint forall(j in Job, s in Step)(
  starts[j, s] + minutes[j, s] <= if s = max(Step) then makespan else starts[j, s + 1] endif
);
constraint forall(m in Step)(disjunctive(
  [starts[j, s] | j in Job, s in Step where machine[j, s] = m],
  [minutes[j, s] | j in Job, s in Step where machine[j, s] = m]
));

solve :: heuristic_search(starts) minimize makespan;

output ["starts = \(starts);\nmakespan = \(makespan);\n"];
