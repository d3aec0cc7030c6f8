include "disjunctive.mzn";

enum Job;
array[Job] of int: minutes;
array[Job] of int: due;       % promised for this minute
array[Job] of float: refund;  % paid for each minute after that
int: grace;                   % no job may be later than this

array[Job] of var 0..sum(minutes): start :: add_to_output;

constraint :: "one press" disjunctive(start, minutes);
constraint :: "not too late" forall(j in Job)(start[j] + minutes[j] <= due[j] + grace);

var float: cost :: add_to_output =
    sum(j in Job)(refund[j] * max(0, start[j] + minutes[j] - due[j]));
solve minimize cost;
