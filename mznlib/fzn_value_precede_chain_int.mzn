predicate fzn_value_precede_chain_int(array[int] of int: order, array[int] of var int: xs);
