% The solver has no set variables: MiniZinc turns each into Booleans.
include "nosets.mzn";

% Half reifications: b implies the constraint. MiniZinc uses those that are declared.

predicate int_eq_imp(var int: x, var int: y, var bool: b);
predicate int_ne_imp(var int: x, var int: y, var bool: b);
predicate int_le_imp(var int: x, var int: y, var bool: b);
predicate int_lt_imp(var int: x, var int: y, var bool: b);

predicate int_lin_eq_imp(array[int] of int: as, array[int] of var int: xs, int: y, var bool: b);
predicate int_lin_ne_imp(array[int] of int: as, array[int] of var int: xs, int: y, var bool: b);
predicate int_lin_le_imp(array[int] of int: as, array[int] of var int: xs, int: y, var bool: b);

predicate set_in_imp(var int: x, set of int: s, var bool: b);

predicate bool_clause_imp(array[int] of var bool: xs, array[int] of var bool: ys, var bool: b);

% MiniZinc ignores these two unless they have a body.
predicate array_bool_and_imp(array[int] of var bool: xs, var bool: b) =
  forall(x in xs)(bool_clause([x], [b]));
predicate array_bool_or_imp(array[int] of var bool: xs, var bool: b) = bool_clause(xs, [b]);
