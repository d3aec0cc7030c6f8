"""Posts count, among, global_cardinality and nvalue."""

from collections import defaultdict
from collections.abc import Callable
from typing import Literal

from fzn_solver.flatzinc.intset import IntSet
from fzn_solver.flatzinc.model import Operand
from fzn_solver.network.builder import Builder
from fzn_solver.network.post.operands import (
    all_of,
    any_of,
    confine,
    has_value,
    is_equal,
    post_total,
    post_weight,
    require_equal_lengths,
    sum_of_literals,
)
from fzn_solver.network.registry import posts
from fzn_solver.network.sums import post_sum

#: With learning, cardinalities are sums of literals up to this many variables times values.
MOST_CARDINALITY_LITERALS = 50_000
#: Beyond this, nvalue compares pairs of variables if that takes fewer literals.
MOST_NVALUE_LITERALS = 100_000
#: `among` goes through a domain this small value by value.
MOST_VALUES_TO_LIST = 64


def counter(sign: int, comparison: Literal["<=", "==", "!="], gap: int = 0) -> Callable[..., None]:
    """Posts `sign * (occurrences - n) + gap <comparison> 0`."""

    def post(builder: Builder, xs: list[Operand], value: Operand, n: Operand) -> None:
        matches = ((1, is_equal(builder, x, value)) for x in xs)
        terms, constant = sum_of_literals(matches, builder.view(n))
        post_sum(
            builder, [(sign * weight, x) for weight, x in terms], comparison, sign * constant - gap
        )

    return post


posts("fzn_count_eq", "Vvv")(counter(1, "=="))
posts("fzn_count_neq", "Vvv")(counter(1, "!="))
posts("fzn_count_geq", "Vvv")(counter(1, "<="))
posts("fzn_count_gt", "Vvv")(counter(1, "<=", 1))
posts("fzn_count_leq", "Vvv")(counter(-1, "<="))
posts("fzn_count_lt", "Vvv")(counter(-1, "<=", 1))


def is_member(builder: Builder, operand: Operand, values: IntSet) -> int:
    x = builder.var(operand)
    inside = values & IntSet.between(builder.lb(x), builder.ub(x))
    if builder.size(x) <= MOST_VALUES_TO_LIST:
        # One clause for each side, so that either all in or all out decides it.
        member = any_of(builder, (builder.equals(x, v) for v in builder.values(x) if v in inside))
        builder.clause(
            [member, *(builder.equals(x, v) for v in builder.values(x) if v not in inside)]
        )
        return member
    return any_of(
        builder,
        (
            builder.equals(x, low)
            if low == high
            else all_of(builder, [builder.at_least(x, low), builder.at_most(x, high)])
            for low, high in inside.ranges
        ),
    )


@posts("fzn_among", "vVs")
def among(builder: Builder, n: Operand, xs: list[Operand], values: IntSet) -> None:
    post_weight(builder, [(1, is_member(builder, x, values)) for x in xs], n)


def post_cardinalities(builder: Builder, xs: list[Operand], counts: list[tuple[int, int]]) -> None:
    """Each pair is a value and the handle that counts it."""
    by_value: dict[int, int] = {}
    for value, count in counts:
        builder.narrow(count, 0, len(xs))
        post_sum(builder, [(1, by_value.setdefault(value, count)), (-1, count)], "==", 0)
    if not by_value or builder.store.failed:
        return
    low, high = min(by_value), max(by_value)
    is_dense = high - low < 2 * len(by_value) and max(high, -low) < 2**60
    is_small = len(xs) * len(by_value) <= MOST_CARDINALITY_LITERALS
    if is_dense and len(by_value) > 2 and not (builder.learning and is_small):
        from fzn_solver.propagators.cardinality import Cardinality

        shifted = [(x, offset - low) for x, offset in map(builder.shifted, xs)]
        for value in range(low, high + 1):
            if value not in by_value:
                by_value[value] = builder.new_var(0, len(xs))
        Cardinality(builder.store, shifted, [by_value[value] for value in range(low, high + 1)])
    else:
        for value, count in by_value.items():
            builder.checkpoint()
            matches = ((1, has_value(builder, x, value)) for x in xs)
            terms, constant = sum_of_literals(matches, (count, 1, 0))
            post_sum(builder, terms, "==", constant)
    covered = sum(is_covered(builder, x, by_value) for x in xs)
    post_sum(builder, [(1, count) for count in by_value.values()], "<=", len(xs))
    post_sum(builder, [(-1, count) for count in by_value.values()], "<=", -covered)


def is_covered(builder: Builder, operand: Operand, cover: dict[int, int]) -> bool:
    x, scale, offset = builder.view(operand)
    return builder.size(x) <= len(cover) and all(
        scale * v + offset in cover for v in builder.values(x)
    )


@posts("fzn_global_cardinality", "VIV")
def global_cardinality(
    builder: Builder, xs: list[Operand], cover: list[int], counts: list[Operand]
) -> None:
    require_equal_lengths(values=cover, counts=counts)
    post_cardinalities(builder, xs, list(zip(cover, builder.vars(counts), strict=True)))
    # The standard decomposition says this even when the cover repeats a value.
    if len(set(cover)) < len(cover):
        post_total(builder, counts, None, len(xs))


@posts("fzn_global_cardinality_low_up", "VIII")
def bounded_cardinality(
    builder: Builder, xs: list[Operand], cover: list[int], lows: list[int], highs: list[int]
) -> None:
    require_equal_lengths(values=cover, lows=lows, highs=highs)
    counts = [
        builder.new_var(max(low, 0), min(high, len(xs)))
        for low, high in zip(lows, highs, strict=True)
    ]
    post_cardinalities(builder, xs, list(zip(cover, counts, strict=True)))


@posts("fzn_global_cardinality_closed", "VIV")
def closed_cardinality(
    builder: Builder, xs: list[Operand], cover: list[int], counts: list[Operand]
) -> None:
    for x in xs:
        confine(builder, x, IntSet.of(cover))
    global_cardinality(builder, xs, cover, counts)


@posts("fzn_global_cardinality_low_up_closed", "VIII")
def closed_bounded_cardinality(
    builder: Builder, xs: list[Operand], cover: list[int], lows: list[int], highs: list[int]
) -> None:
    for x in xs:
        confine(builder, x, IntSet.of(cover))
    bounded_cardinality(builder, xs, cover, lows, highs)
    if not sum(lows) <= len(xs) <= sum(highs):
        builder.fail()


@posts("fzn_nvalue", "vV")
def nvalue(builder: Builder, n: Operand, operands: list[Operand]) -> None:
    from fzn_solver.propagators.disjoint_ranges import DisjointRanges

    xs, total = builder.vars(operands), builder.var(n)
    builder.narrow(total, min(1, len(xs)), len(xs))
    if sum(map(builder.size, xs)) <= max(MOST_NVALUE_LITERALS, len(xs) ** 2 // 2):
        takers = defaultdict(list)
        for x in xs:
            builder.checkpoint()
            for value in builder.values(x):
                takers[value].append(builder.equals(x, value))
        news = [any_of(builder, literals) for literals in takers.values()]
    else:
        news = []
        for place, operand in enumerate(operands):
            builder.checkpoint()
            repeats = [is_equal(builder, operand, earlier) for earlier in operands[:place]]
            news.append(any_of(builder, repeats) ^ 1)
    post_weight(builder, [(1, literal) for literal in news], n)
    DisjointRanges(builder.store, xs, total)
