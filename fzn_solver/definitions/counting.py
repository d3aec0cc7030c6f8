"""Constraints on how often values occur. A `count` reads as "n, compared with the occurrences"."""

from collections.abc import Container, Sequence

Integers = Sequence[int]


def fzn_count_eq(xs: Integers, value: int, n: int) -> bool:
    return n == xs.count(value)


def fzn_count_neq(xs: Integers, value: int, n: int) -> bool:
    return n != xs.count(value)


def fzn_count_lt(xs: Integers, value: int, n: int) -> bool:
    return n < xs.count(value)


def fzn_count_leq(xs: Integers, value: int, n: int) -> bool:
    return n <= xs.count(value)


def fzn_count_gt(xs: Integers, value: int, n: int) -> bool:
    return n > xs.count(value)


def fzn_count_geq(xs: Integers, value: int, n: int) -> bool:
    return n >= xs.count(value)


def fzn_among(n: int, xs: Integers, values: Container[int]) -> bool:
    return n == sum(x in values for x in xs)


def fzn_nvalue(n: int, xs: Integers) -> bool:
    return n == len(set(xs))


def fzn_global_cardinality(xs: Integers, cover: Integers, counts: Integers) -> bool:
    return list(counts) == [xs.count(value) for value in cover] and sum(counts) <= len(xs)


def fzn_global_cardinality_closed(xs: Integers, cover: Integers, counts: Integers) -> bool:
    return set(xs) <= set(cover) and fzn_global_cardinality(xs, cover, counts)


def fzn_global_cardinality_low_up(
    xs: Integers, cover: Integers, lows: Integers, highs: Integers
) -> bool:
    limits = zip(cover, lows, highs, strict=True)
    return all(low <= xs.count(value) <= high for value, low, high in limits)


def fzn_global_cardinality_low_up_closed(
    xs: Integers, cover: Integers, lows: Integers, highs: Integers
) -> bool:
    return (
        set(xs) <= set(cover)
        and fzn_global_cardinality_low_up(xs, cover, lows, highs)
        and sum(lows) <= len(xs) <= sum(highs)
    )
