"""Interval arithmetic on integers of any size. The only floats are the two infinities."""

from collections.abc import Iterable
from math import inf

Bound = int | float
#: Inclusive, and empty when its ends cross.
Interval = tuple[Bound, Bound]

#: No bound is kept beyond this size, so that powers and cycles of products stay cheap.
HUGE = 2**200


def hull(intervals: Iterable[Interval]) -> Interval:
    low: Bound = inf
    high: Bound = -inf
    for start, end in intervals:
        if start <= end:
            low, high = min(low, start), max(high, end)
    return low, high


def negated(a: Interval) -> Interval:
    return -a[1], -a[0]


def has_zero(a: Interval) -> bool:
    return a[0] <= 0 <= a[1]


def magnitudes(a: Interval) -> Interval:
    return max(0, a[0], -a[1]), max(-a[0], a[1])


def product(a: Interval, b: Interval) -> Interval:
    corners = [x * y if x and y else 0 for x in a for y in b]
    return min(corners), max(corners)


def _floor_divide(a: Bound, divisor: Bound) -> Bound:
    """The divisor is positive. An infinite one stands for any large enough integer."""
    if isinstance(a, float):
        return a
    if isinstance(divisor, float):
        return -1 if a < 0 else 0
    return a // divisor


def _ceiling_divide(a: Bound, divisor: Bound) -> Bound:
    return -_floor_divide(-a, divisor)


def _truncate_divide(a: Bound, divisor: Bound) -> Bound:
    return _floor_divide(a, divisor) if a >= 0 else _ceiling_divide(a, divisor)


def _with_positive_divisors(a: Interval, b: Interval) -> list[tuple[Interval, Interval]]:
    """Splits a / b at b = 0, and moves the sign of the negative half to a."""
    halves = [(a, (max(b[0], 1), b[1])), (negated(a), (max(-b[1], 1), -b[0]))]
    return [(dividend, divisor) for dividend, divisor in halves if divisor[0] <= divisor[1]]


def exact_quotient(a: Interval, b: Interval) -> Interval:
    """Holds every q with q * b = a for some b other than 0."""
    return hull(
        (
            min(_ceiling_divide(low, divisor) for divisor in divisors),
            max(_floor_divide(high, divisor) for divisor in divisors),
        )
        for (low, high), divisors in _with_positive_divisors(a, b)
    )


def truncated_quotient(a: Interval, b: Interval) -> Interval:
    return hull(
        (
            min(_truncate_divide(low, divisor) for divisor in divisors),
            max(_truncate_divide(high, divisor) for divisor in divisors),
        )
        for (low, high), divisors in _with_positive_divisors(a, b)
    )


def power(base: Bound, exponent: Bound) -> Bound:
    """Neither is negative. A finite result above `HUGE` may be given as `HUGE + 1`."""
    if exponent == 0 or base == 1:
        return 1
    if base == 0:
        return 0
    if isinstance(base, float) or isinstance(exponent, float):
        return inf
    if (base.bit_length() - 1) * exponent >= HUGE.bit_length():
        return HUGE + 1
    return int(base**exponent)


def root(value: Bound, degree: Bound) -> Bound:
    """The largest r with r^degree <= value, for 0 <= value <= HUGE or infinite, and degree >= 1."""
    if isinstance(value, float):
        return value
    found = 0
    for bit in range(int(value.bit_length() // degree), -1, -1):
        if power(found | 1 << bit, degree) <= value:
            found |= 1 << bit
    return found
