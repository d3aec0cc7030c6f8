% Each array comes with its first index.
predicate fzn_solver_set_channel(
  array[int] of var int: xs, int: first, array[int] of var set of int: sets, int: first_set
);

predicate fzn_int_set_channel(array[int] of var int: ints, array[int] of var set of int: sets) =
  fzn_solver_set_channel(
    array1d(ints), if length(ints) = 0 then 1 else min(index_set(ints)) endif,
    array1d(sets), if length(sets) = 0 then 1 else min(index_set(sets)) endif
  );
