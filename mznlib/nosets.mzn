% The standard file turns sets into Booleans. The solver does that itself, and the standard file
% would cut a set's Booleans off from the constraints that our library passes on whole.
% These are its functions that models use.

function array[int] of bool: set2bools(set of int: x, set of int: ubx) =
  if card(ubx) = 0 then []
  else array1d(min(ubx)..max(ubx), [i in x | i in min(ubx)..max(ubx)])
  endif;
function array[int] of bool: set2bools(set of int: x) = set2bools(x, x);

function array[int] of var bool: set2bools(var set of int: x, set of int: ubx) :: promise_total =
  if card(ubx) = 0 then []
  else array1d(min(ubx)..max(ubx), [i in x | i in min(ubx)..max(ubx)])
  endif;
function array[int] of var bool: set2bools(var set of int: x) = set2bools(x, ub(x));

function array[int] of bool: setarray2bools(array[int] of set of int: x) =
  [b | s in x, b in set2bools(s)];
function array[int] of var bool: setarray2bools(array[int] of var set of int: x) =
  [b | s in x, b in set2bools(s)];
