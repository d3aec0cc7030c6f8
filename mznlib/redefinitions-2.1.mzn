predicate float_in(var float: x, float: l, float: u) = x >= l /\ x <= u;

% Kept whole, because a float whose domain is single values is not continuous.
predicate float_dom(var float: x, array[int] of float: as);
