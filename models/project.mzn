% Finish a project as early as possible. Tasks wait for one another, and share limited crews.
%
%     minizinc --solver fzn-solver -f models/project.mzn models/project.dzn

include "cumulative.mzn";

enum Task;
enum Crew;

array[Task] of int: days;
array[Task] of set of Task: waits_for;
array[Task, Crew] of int: needs;
array[Crew] of int: available;

int: horizon = sum(days);

array[Task] of var 0..horizon: start;
var 0..horizon: makespan;

constraint forall(task in Task, earlier in waits_for[task])(
  start[earlier] + days[earlier] <= start[task]
);
constraint forall(crew in Crew)(cumulative(start, days, needs[.., crew], available[crew]));
constraint makespan = max(task in Task)(start[task] + days[task]);

solve :: int_search(start, smallest, indomain_min, complete) minimize makespan;

output [
  format_justify_string(-12, show(task)) ++
  concat([
    if fix(start[task]) < day /\ day <= fix(start[task]) + days[task] then "#" else "." endif
  | day in 1..fix(makespan)
  ]) ++ "\n"
| task in Task
] ++ ["makespan = \(makespan);\n"];
