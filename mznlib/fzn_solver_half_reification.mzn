% b -> comparison. These are proposals: the solver reifies one fully unless b is only used
% positively. Their names must not end in _imp, or MiniZinc would put another Boolean for b.
predicate fzn_solver_int_lin_eq_implied(
  array[int] of int: as, array[int] of var int: xs, int: y, var bool: b
);
predicate fzn_solver_int_lin_ne_implied(
  array[int] of int: as, array[int] of var int: xs, int: y, var bool: b
);
predicate fzn_solver_int_lin_le_implied(
  array[int] of int: as, array[int] of var int: xs, int: y, var bool: b
);

% Before 2.8.4, MiniZinc gives the operands of a negated comparison the wrong polarity. A comparison
% with a constant stays whole, since the engine then uses the variable's own literal.
test fzn_solver_half_reifies(array[int] of var int: xs) =
  mzn_compiler_version() >= 28004 /\ sum(x in xs)(bool2int(not is_fixed(x))) > 1;

predicate int_lin_eq_imp(
  array[int] of int: as, array[int] of var int: xs, int: y, var bool: b
) =
  if fzn_solver_half_reifies(xs) then fzn_solver_int_lin_eq_implied(as, xs, y, b)
  else int_lin_eq_reif(as, xs, y, b)
  endif;

predicate int_lin_ne_imp(
  array[int] of int: as, array[int] of var int: xs, int: y, var bool: b
) =
  if fzn_solver_half_reifies(xs) then fzn_solver_int_lin_ne_implied(as, xs, y, b)
  else int_lin_ne_reif(as, xs, y, b)
  endif;

predicate int_lin_le_imp(
  array[int] of int: as, array[int] of var int: xs, int: y, var bool: b
) =
  if fzn_solver_half_reifies(xs) then fzn_solver_int_lin_le_implied(as, xs, y, b)
  else int_lin_le_reif(as, xs, y, b)
  endif;

predicate int_eq_imp(var int: x, var int: y, var bool: b) =
  if is_fixed(x) \/ is_fixed(y) \/ mzn_compiler_version() < 28004 then int_eq_reif(x, y, b)
  else fzn_solver_int_lin_eq_implied([1, -1], [x, y], 0, b)
  endif;

predicate int_ne_imp(var int: x, var int: y, var bool: b) =
  if is_fixed(x) \/ is_fixed(y) \/ mzn_compiler_version() < 28004 then int_ne_reif(x, y, b)
  else fzn_solver_int_lin_ne_implied([1, -1], [x, y], 0, b)
  endif;

predicate int_le_imp(var int: x, var int: y, var bool: b) =
  if is_fixed(x) \/ is_fixed(y) \/ mzn_compiler_version() < 28004 then int_le_reif(x, y, b)
  else fzn_solver_int_lin_le_implied([1, -1], [x, y], 0, b)
  endif;

predicate int_lt_imp(var int: x, var int: y, var bool: b) =
  if is_fixed(x) \/ is_fixed(y) \/ mzn_compiler_version() < 28004 then int_lt_reif(x, y, b)
  else fzn_solver_int_lin_le_implied([1, -1], [x, y], -1, b)
  endif;
