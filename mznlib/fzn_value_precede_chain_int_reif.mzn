include "fzn_value_precede_int_reif.mzn";

predicate fzn_value_precede_chain_int_reif(
  array[int] of int: order, array[int] of var int: xs, var bool: b
) =
  let { array[int] of int: values = array1d(order); array[2..length(order)] of var bool: links; } in
  forall(i in index_set(links))(
    fzn_value_precede_int_reif(values[i - 1], values[i], xs, links[i])
  ) /\
  (b <-> forall(links));
