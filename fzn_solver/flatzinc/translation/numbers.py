"""Reads a float constant as the fraction that it stands for.

The compiler computes in binary, so 0.7 * 6 arrives as 4.199999999999999, and a third as
0.3333333333333333. A fraction is believed if it is far closer than chance would put one so simple.
"""

from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

#: A constant with no more digits is as the user wrote it: the compiler's errors leave more.
SHORT_DIGITS = 11
#: A constant is never moved by more than this part of itself.
MOST_NOISE = 1e-9
#: The odds that a fraction which is believed is near by chance.
CHANCE = 1e-4


class Number(NamedTuple):
    numerator: int
    denominator: int
    #: If not, no simple fraction is near, and this is the binary value.
    is_exact: bool = True
    is_short: bool = False

    @property
    def fraction(self) -> Fraction:
        return Fraction(self.numerator, self.denominator)

    def __neg__(self) -> "Number":
        return self._replace(numerator=-self.numerator)

    def times(self, other: "Number") -> "Number":
        product = Fraction(self.numerator * other.numerator, self.denominator * other.denominator)
        is_exact, is_short = self.is_exact and other.is_exact, self.is_short and other.is_short
        return Number(*product.as_integer_ratio(), is_exact, is_short)

    def reciprocal(self) -> "Number":
        sign = -1 if self.numerator < 0 else 1
        return self._replace(numerator=sign * self.denominator, denominator=abs(self.numerator))


ONE = Number(1, 1, is_short=True)


@lru_cache(1 << 16, typed=True)
def number_of(value: float) -> Number:
    """`value` must be finite."""
    if isinstance(value, int) or (value.is_integer() and abs(value) < 1e15):
        return Number(int(value), 1, is_short=True)
    short = f"{value:.{SHORT_DIGITS - 1}e}"
    if float(short) == value:
        return Number(*Fraction(short).as_integer_ratio(), is_short=True)
    simple = _simple_fraction(value) or _long_decimal(value)
    return Number(*value.as_integer_ratio(), is_exact=False) if simple is None else Number(*simple)


def _simple_fraction(value: float) -> tuple[int, int] | None:
    """The first convergent of its continued fraction that is to be believed."""
    top, bottom = abs(value).as_integer_ratio()
    rest, divisor = top, bottom
    p, q, earlier_p, earlier_q = 1, 0, 0, 1
    while divisor:
        whole, (rest, divisor) = rest // divisor, (divisor, rest % divisor)
        p, q, earlier_p, earlier_q = whole * p + earlier_p, whole * q + earlier_q, p, q
        if p * q > CHANCE * 2**53:
            return None
        error = abs(p * bottom - top * q) / (top * q)
        if error <= MOST_NOISE and error * p * q <= CHANCE:
            return (p if value > 0 else -p), q
    return None


def _long_decimal(value: float) -> tuple[int, int] | None:
    """Such as a sum of money in the billions, whose fraction is not simple."""
    decimal = f"{value:.12e}"
    if abs(float(decimal) - value) > 3e-16 * abs(value):
        return None
    return Fraction(decimal).as_integer_ratio()
