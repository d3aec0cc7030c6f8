"""Posts all_different, alldifferent_except and inverse."""

from math import comb

from fzn_solver.flatzinc.intset import IntSet
from fzn_solver.flatzinc.model import Operand
from fzn_solver.posting.builder import Builder
from fzn_solver.posting.constraints.operands import FALSE, TRUE, Shifted, indices
from fzn_solver.posting.registry import posts
from fzn_solver.posting.sums import post_exclusive_pairs
from fzn_solver.propagators.all_different_bounds import AllDifferentBounds
from fzn_solver.propagators.all_different_values import AllDifferentValues

NO_VALUES = IntSet()
MOST_VALUES_TO_MATCH = 10_000
#: Each variable of a permutation up to this long gets a literal for each value.
LONGEST_PERMUTATION_WITH_CLAUSES = 200
#: With learning, a permutation is all clauses if it needs no more binary ones than this.
MOST_PAIRS = 25_000
MOST_PAIRS_IN_A_MODEL = 2_000_000


def values_of(builder: Builder, xs: list[Shifted]) -> list[int] | None:
    """The sorted union of the domains, unless it is too large to match."""
    low = min(builder.lb(x) + offset for x, offset in xs)
    high = max(builder.ub(x) + offset for x, offset in xs)
    if any(builder.size(x) == high - low + 1 <= MOST_VALUES_TO_MATCH for x, _ in xs):
        return list(range(low, high + 1))
    values: set[int] = set()
    for x, offset in xs:
        if builder.size(x) > MOST_VALUES_TO_MATCH:
            return None
        values.update(value + offset for value in builder.values(x))
        if len(values) > MOST_VALUES_TO_MATCH:
            return None
    return sorted(values)


def post_matching(
    builder: Builder, xs: list[Shifted], exempt: IntSet, is_optional: bool = False
) -> bool:
    values = values_of(builder, xs) if max(len(xs), 1) <= MOST_VALUES_TO_MATCH else None
    if values is not None:
        from fzn_solver.propagators.all_different_domain import AllDifferentDomain

        AllDifferentDomain(builder.store, xs, values, exempt, is_optional)
    return values is not None


def post_hall_intervals(builder: Builder, xs: list[Shifted], is_optional: bool) -> None:
    if all(builder.lb(x) >= -(2**60) and builder.ub(x) <= 2**60 for x, _ in xs):
        AllDifferentBounds(builder.store, xs, is_optional)


def takers_of_values(builder: Builder, xs: list[Shifted]) -> list[list[int]]:
    """For each value of a permutation, the literals of the variables that may take it."""
    if len(xs) > LONGEST_PERMUTATION_WITH_CLAUSES or any(builder.size(x) > len(xs) for x, _ in xs):
        return []
    values = values_of(builder, xs)
    if values is None or len(values) > len(xs):
        return []
    if len(values) < len(xs):
        builder.fail()
        return []
    takers = []
    for value in values:
        literals = (builder.equals(x, value - offset) for x, offset in xs)
        takers.append([literal for literal in literals if literal != FALSE])
    return takers


def suits_pairs(builder: Builder, takers: list[list[int]]) -> bool:
    """Binary clauses propagate sooner and faster than the filter, but take quadratic room."""
    pairs = sum(comb(len(literals), 2) for literals in takers if TRUE not in literals)
    total = builder.shared.get("exclusive pairs", 0) + pairs
    if not (builder.learning and takers) or pairs > MOST_PAIRS or total > MOST_PAIRS_IN_A_MODEL:
        return False
    builder.shared["exclusive pairs"] = total
    return True


def post_distinct(builder: Builder, xs: list[Shifted], has_order: bool = True) -> None:
    """Without `has_order` the values are mere names, so their intervals mean nothing."""
    if len(set(xs)) < len(xs):
        builder.fail()
    if len(xs) < 2:
        return
    if len(xs) == 2 or builder.consistency == "value":
        AllDifferentValues(builder.store, xs, NO_VALUES)
        return
    takers = [] if builder.consistency == "domain" else takers_of_values(builder, xs)
    if suits_pairs(builder, takers):
        for literals in takers:
            post_exclusive_pairs(builder, literals)
    else:
        AllDifferentValues(builder.store, xs, NO_VALUES)
    if builder.consistency == "domain" and post_matching(builder, xs, NO_VALUES):
        return
    for literals in takers:
        builder.clause(literals)
    if has_order or builder.consistency:
        post_hall_intervals(builder, xs, is_optional=not builder.consistency)


@posts("fzn_all_different_int", "V")
def all_different(builder: Builder, operands: list[Operand]) -> None:
    post_distinct(builder, [builder.shifted(operand) for operand in operands])


@posts("fzn_alldifferent_except", "Vs")
def all_different_except(builder: Builder, operands: list[Operand], exempt: IntSet) -> None:
    xs = [builder.shifted(operand) for operand in operands]
    if len(xs) < 2:
        return
    AllDifferentValues(builder.store, xs, exempt)
    # Exempt values break Hall intervals, so the matching serves for bounds too.
    if builder.consistency in ("bounds", "domain"):
        post_matching(builder, xs, exempt)
    elif not builder.consistency:
        narrow = [(x, offset) for x, offset in xs if builder.size(x) <= MOST_VALUES_TO_MATCH]
        if len(narrow) > 2:
            post_matching(builder, narrow, exempt, is_optional=True)
    builder.exemptions.hear_group(xs, exempt)


@posts("fzn_solver_inverse", "ViVi")
def inverse(builder: Builder, f: list[Operand], f_base: int, g: list[Operand], g_base: int) -> None:
    from fzn_solver.propagators.inverse import Inverse

    if len(f) != len(g):
        builder.fail()
    if len(f) != len(g) or not f:
        return
    forward, backward = indices(builder, f, g_base, len(g)), indices(builder, g, f_base, len(f))
    Inverse(builder.store, forward, backward)
    if builder.consistency == "domain":
        post_matching(builder, forward, NO_VALUES)
    elif builder.consistency == "bounds":
        post_hall_intervals(builder, forward, is_optional=False)
        post_hall_intervals(builder, backward, is_optional=False)
