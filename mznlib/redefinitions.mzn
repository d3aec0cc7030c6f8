predicate array_bool_xor_reif(array[int] of var bool: xs, var bool: b) =
  array_bool_xor(array1d(xs) ++ [not b]);
