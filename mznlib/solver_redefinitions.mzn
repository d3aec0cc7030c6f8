% The standard file differs between versions, so it is included and not replaced.
include "../std/solver_redefinitions.mzn";

% On 2.10, this is the only file of ours that the first pass of -O2 reads.
include "fzn_solver_annotations.mzn";
