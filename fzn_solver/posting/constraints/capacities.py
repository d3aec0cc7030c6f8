"""Posts the matching that lets global_cardinality, nvalue and alldifferent_except count pigeons."""

from fzn_solver.posting.builder import Builder
from fzn_solver.posting.constraints.operands import Shifted

#: The search for Hall sets recurses once for each value.
MOST_VALUES = 10_000
#: The matching keeps a bit for each variable and each value.
MOST_BITS = 2**26
LARGEST_VALUE = 2**61


def contested_values(builder: Builder, xs: list[Shifted]) -> list[int]:
    """The values of as many domains as fit, smallest first: the widest are the least crowded."""
    most = min(MOST_VALUES, MOST_BITS // max(len(xs), 1))
    values: set[int] = set()
    ranges = set()
    for size, x, offset in sorted((builder.size(x), x, offset) for x, offset in xs):
        low, high = builder.lb(x) + offset, builder.ub(x) + offset
        if size > most or len(values) > most:
            break
        if (low, high) in ranges:
            continue
        builder.checkpoint()
        values.update(value + offset for value in builder.values(x))
        if size == high - low + 1:
            ranges.add((low, high))
    return sorted(values)


def post_capacities(
    builder: Builder, xs: list[Shifted], counts: dict[int, int], total: int | None
) -> None:
    """See `CapacityMatching`. Leaving a value out only weakens it."""
    from fzn_solver.propagators.capacity_matching import CapacityMatching

    most = min(MOST_VALUES, MOST_BITS // max(len(xs), 1))
    values = sorted(value for value in counts if abs(value) <= LARGEST_VALUE)[:most]
    if values and not builder.store.failed:
        CapacityMatching(builder.store, xs, values, [counts[value] for value in values], total)
