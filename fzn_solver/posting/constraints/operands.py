"""What the posting functions of several families do to their operands."""

from collections.abc import Iterable, Sized

from fzn_solver.errors import InputError
from fzn_solver.flatzinc.intset import IntSet
from fzn_solver.flatzinc.model import Operand
from fzn_solver.posting.builder import Builder
from fzn_solver.posting.sums import post_sum

TRUE, FALSE = 0, 1
#: `is_member` goes through a domain this small value by value.
MOST_VALUES_TO_LIST = 64

#: A handle and a constant to add to it.
Shifted = tuple[int, int]
#: A coefficient and a handle.
Term = tuple[int, int]


def require_equal_lengths(**arrays: Sized) -> None:
    if len({len(array) for array in arrays.values()}) > 1:
        lengths = ", ".join(f"{len(array)} {name}" for name, array in arrays.items())
        raise InputError(f"the arrays differ in length: {lengths}")


def confine(builder: Builder, operand: Operand, values: IntSet) -> None:
    x, scale, offset = builder.view(operand)
    if (scale, offset) != (1, 0):
        ranges: list[tuple[int, int]] = []
        for first, last in values.ranges:
            low, high = -((offset - first) // scale), (last - offset) // scale
            if low <= high and ranges and ranges[-1][1] + 1 == low:
                ranges[-1] = (ranges[-1][0], high)
            elif low <= high:
                ranges.append((low, high))
        values = IntSet(tuple(ranges))
    builder.restrict(x, values)


def indices(builder: Builder, operands: list[Operand], base: int, count: int) -> list[Shifted]:
    """Operands that index an array, confined to it and counted from 0."""
    if abs(base) > 2**60:
        raise InputError(f"the index base {base} could overflow")
    shifted = [(x, offset - base) for x, offset in map(builder.shifted, operands)]
    for x, offset in shifted:
        builder.narrow(x, -offset, count - 1 - offset)
    return shifted


def has_value(builder: Builder, operand: Operand, value: int) -> int:
    """The literal of `operand = value`."""
    x, scale, offset = builder.view(operand)
    return FALSE if (value - offset) % scale else builder.equals(x, (value - offset) // scale)


def any_of(builder: Builder, literals: Iterable[int]) -> int:
    """A literal that is true exactly when one of these is."""
    distinct = [literal for literal in dict.fromkeys(literals) if literal != FALSE]
    if TRUE in distinct or len(distinct) <= 1:
        return min(distinct, default=FALSE)
    result = builder.new_literal()
    builder.clause([result ^ 1, *distinct])
    for literal in distinct:
        builder.clause([literal ^ 1, result])
    return result


def all_of(builder: Builder, literals: Iterable[int]) -> int:
    return any_of(builder, (literal ^ 1 for literal in literals)) ^ 1


def is_member(builder: Builder, x: int, values: IntSet) -> int:
    """The literal of `x in values`, for a handle."""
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


def is_at_most(builder: Builder, x: int, gap: int, y: int) -> int:
    """The literal of `x + gap <= y`, for two handles."""
    if x == y or builder.ub(x) + gap <= builder.lb(y) or builder.lb(x) + gap > builder.ub(y):
        return TRUE if builder.lb(x) + gap <= builder.lb(y) else FALSE
    if builder.is_fixed(x):
        return builder.at_least(y, builder.lb(x) + gap)
    if builder.is_fixed(y):
        return builder.at_most(x, builder.lb(y) - gap)
    if ("at most", y, 1 - gap, x) in builder.shared:
        return int(builder.shared["at most", y, 1 - gap, x]) ^ 1
    key = ("at most", x, gap, y)
    if key not in builder.shared:
        builder.shared[key] = builder.new_literal()
        post_sum(builder, [(1, x), (-1, y)], "<=", -gap, builder.shared[key], is_equivalence=True)
    return int(builder.shared[key])


def is_equal(builder: Builder, first: Operand, second: Operand) -> int:
    (x, x_scale, x_offset), (y, y_scale, y_offset) = builder.view(first), builder.view(second)
    if builder.is_fixed(x):
        return has_value(builder, second, builder.lb(x))
    if builder.is_fixed(y):
        return has_value(builder, first, builder.lb(y))
    literal = builder.new_literal()
    terms = [(x_scale, x), (-y_scale, y)]
    post_sum(builder, terms, "==", y_offset - x_offset, literal, is_equivalence=True)
    return literal


def sum_of_literals(
    weighted: Iterable[tuple[int, int]], total: tuple[int, int, int]
) -> tuple[list[Term], int]:
    """The terms and constant that compare the weight of the true literals with a view."""
    terms = list(weighted)
    x, scale, offset = total
    # As an integer, an odd literal is one below its truth.
    constant = offset - sum(weight for weight, literal in terms if literal & 1)
    return [*terms, (-scale, x)], constant


def post_weight(builder: Builder, weighted: Iterable[tuple[int, int]], total: Operand) -> None:
    """The weights of the true literals add up to the total."""
    terms, constant = sum_of_literals(weighted, builder.view(total))
    post_sum(builder, terms, "==", constant)


def post_total(builder: Builder, operands: list[Operand], low: int | None, high: int) -> None:
    """`sum(operands)` lies in `low..high`."""
    views = [builder.view(operand) for operand in operands]
    offset = sum(offset for _, _, offset in views)
    post_sum(builder, [(scale, x) for x, scale, _ in views], "<=", high - offset)
    if low is not None:
        post_sum(builder, [(-scale, x) for x, scale, _ in views], "<=", offset - low)
