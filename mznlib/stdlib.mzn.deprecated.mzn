% MiniZinc reads a file of this name along with stdlib.mzn. That keeps our annotations in the first
% pass of -O2 on 2.6, where the standard library hides every other file of ours.
include "fzn_solver_annotations.mzn";
