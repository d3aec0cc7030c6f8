include "../std/redefinitions-2.7.1.mzn";

% Included from here, because older versions do not read this file and have no use for it.
include "fzn_solver_half_reification.mzn";
