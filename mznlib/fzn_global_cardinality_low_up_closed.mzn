predicate fzn_global_cardinality_low_up_closed(
  array[int] of var int: xs,
  array[int] of int: cover,
  array[int] of int: lower_bound,
  array[int] of int: upper_bound
);
