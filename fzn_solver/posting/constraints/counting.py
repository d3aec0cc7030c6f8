"""Posts count, among, global_cardinality and nvalue."""

from collections import defaultdict
from collections.abc import Callable
from typing import Literal

from fzn_solver.flatzinc.intset import IntSet
from fzn_solver.flatzinc.model import Operand
from fzn_solver.posting.builder import Builder
from fzn_solver.posting.constraints.capacities import (
    LARGEST_VALUE,
    contested_values,
    post_capacities,
)
from fzn_solver.posting.constraints.operands import (
    any_of,
    confine,
    has_value,
    is_equal,
    is_member,
    post_total,
    post_weight,
    require_equal_lengths,
    sum_of_literals,
)
from fzn_solver.posting.registry import posts
from fzn_solver.posting.sums import post_sum

#: With learning, cardinalities are sums of literals up to this many variables times values.
MOST_CARDINALITY_LITERALS = 50_000
#: Beyond this, nvalue compares pairs of variables if that takes fewer literals.
MOST_NVALUE_LITERALS = 100_000
#: nvalue looks for disjoint domains when all values lie this close together.
WIDEST_DISJOINT_DOMAINS = 8192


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


@posts("fzn_among", "vVs")
def among(builder: Builder, n: Operand, xs: list[Operand], values: IntSet) -> None:
    members = [(x, is_member(builder, x, values)) for x in builder.vars(xs)]
    if builder.exemptions is not None:
        for x, member in members:
            builder.exemptions.hear_implication(member, x, values)
            builder.exemptions.hear_implication(member ^ 1, x, values.complement())
    post_weight(builder, [(1, member) for _, member in members], n)


def post_cardinalities(builder: Builder, xs: list[Operand], counts: list[tuple[int, int]]) -> None:
    """Each pair is a value and the handle that counts it."""
    by_value: dict[int, int] = {}
    for value, count in counts:
        builder.narrow(count, 0, len(xs))
        post_sum(builder, [(1, by_value.setdefault(value, count)), (-1, count)], "==", 0)
    if not by_value or builder.store.failed:
        return
    post_flows(builder, xs, by_value)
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


def post_flows(builder: Builder, operands: list[Operand], counts: dict[int, int]) -> None:
    """One matching for the counts' upper bounds, and one for their lower bounds."""
    if len(counts) < 2 or len(operands) < 3 or builder.consistency == "value":
        return
    xs = [builder.shifted(operand) for operand in operands]
    post_capacities(builder, xs, counts, builder.constant(len(xs)))
    post_capacities(builder, xs, counts, None)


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
    from fzn_solver.propagators.disjoint_domains import DisjointDomains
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
    shifted = [(x, 0) for x in xs]
    once = dict.fromkeys(contested_values(builder, shifted), builder.constant(1))
    post_capacities(builder, shifted, once, total)
    low, high = min(map(builder.lb, xs), default=0), max(map(builder.ub, xs), default=0)
    if high - low < WIDEST_DISJOINT_DOMAINS and max(high, -low) <= LARGEST_VALUE:
        DisjointDomains(builder.store, xs, total, low, high)
