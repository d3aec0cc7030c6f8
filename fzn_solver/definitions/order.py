"""Orders on arrays."""

from collections.abc import Sequence
from itertools import pairwise

Integers = Sequence[int]


def fzn_lex_less_int(xs: Integers, ys: Integers) -> bool:
    return list(xs) < list(ys)


def fzn_lex_lesseq_int(xs: Integers, ys: Integers) -> bool:
    return list(xs) <= list(ys)


def fzn_increasing_int(xs: Integers) -> bool:
    return list(xs) == sorted(xs)


fzn_lex_less_bool = fzn_lex_less_int
fzn_lex_lesseq_bool = fzn_lex_lesseq_int
fzn_increasing_bool = fzn_increasing_int


def fzn_value_precede_int(before: int, after: int, xs: Integers) -> bool:
    return after not in xs or before in xs[: xs.index(after)]


def fzn_value_precede_chain_int(order: Integers, xs: Integers) -> bool:
    return all(fzn_value_precede_int(before, after, xs) for before, after in pairwise(order))


def fzn_seq_precede_chain_int(xs: Integers) -> bool:
    return all(x <= 1 + max([0, *xs[:place]]) for place, x in enumerate(xs))


def fzn_solver_arg_max(xs: Integers, base: int, index: int) -> bool:
    return index == base + xs.index(max(xs))


def fzn_solver_arg_min(xs: Integers, base: int, index: int) -> bool:
    return index == base + xs.index(min(xs))
