predicate float_in(var float: x, float: l, float: u) = x >= l /\ x <= u;

% Kept whole, because a float whose domain is single values is not continuous.
predicate float_dom(var float: x, array[int] of float: as);
% MiniZinc asks for it where a float without bounds has a hole, as a divisor has at 0.
predicate float_dom_reif(var float: x, array[int] of float: as, var bool: b) =
    b <-> exists(i in 1..length(as) div 2)(as[2 * i - 1] <= x /\ x <= as[2 * i]);
