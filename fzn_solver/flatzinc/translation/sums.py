"""A linear function of floats, and the sums of integers that stand for it."""

from collections.abc import Iterable
from fractions import Fraction
from math import ceil, floor, gcd, lcm
from typing import NamedTuple

from fzn_solver.errors import InputError
from fzn_solver.flatzinc.intset import INFINITY
from fzn_solver.flatzinc.items import Variable
from fzn_solver.flatzinc.translation.cells import Scaled
from fzn_solver.flatzinc.translation.numbers import MOST_NOISE, Number, number_of

#: A float as the translation knows it.
Value = Scaled | float

#: The largest coefficient or value that is made, which leaves room to add a few in 64 bits.
LARGEST = 2**60
#: What cannot be scaled exactly is rounded to this, or to this part of itself if it is below 1.
PRECISION = Fraction(1, 10**10)
#: The linear relaxation leaves out larger coefficients. Precision gives way to that, this far.
LARGEST_RELAXED, LEAST_PRECISION = 10**12, Fraction(1, 10**6)
#: The relative error of a constant that is not exact, and of a sum that the compiler made of such.
CONSTANT_NOISE, SUM_NOISE = 1e-15, 1e-14
#: Errors are added up in binary, and a solution can meet their bound exactly.
SAFETY = 1.001


class Unscalable(InputError):
    """No scale would do, because of this variable's range."""

    def __init__(self, variable: Variable | None) -> None:
        super().__init__("the floats cannot be scaled to 64-bit integers")
        self.variable = variable


class Window(NamedTuple):
    """A function counts as 0 when the sum of integers is within `low..high`, which may be empty."""

    coefficients: list[int]
    low: int
    high: int
    #: How far from 0 its true value may then be.
    tolerance: float


def ends(x: Variable) -> tuple[int, int]:
    ranges = x.domain.ranges
    return (ranges[0][0], ranges[-1][1]) if ranges else (0, 0)


def reach(x: Variable) -> int:
    low, high = ends(x)
    return max(-low, high)


def nearest(numerator: int, denominator: int) -> int:
    return (2 * numerator + denominator) // (2 * denominator)


def power_of_ten(least: Fraction | int) -> int:
    """The first that is no less."""
    return 1 if least <= 1 else int(10 ** len(str(ceil(least) - 1)))


def common_denominator(denominators: Iterable[int]) -> int | None:
    """None if it is too large to be of use."""
    common = 1
    for denominator in set(denominators):
        common = lcm(common, denominator)
        if common > LARGEST**4:
            return None
    return common


def step_for(magnitude: Fraction) -> Fraction:
    """The precision that is wanted of values up to this size."""
    return PRECISION * (min(magnitude, Fraction(1)) or 1)


def relaxable(scale: int, largest: Fraction, spread: int) -> int:
    """A scale no finer, for constants up to `largest` of which `spread` may be added up."""
    least = spread / (LEAST_PRECISION * (min(largest * spread, Fraction(1)) or 1))
    while scale * largest > LARGEST_RELAXED and scale >= 10 * max(least, Fraction(1)):
        scale //= 10
    return scale


class Sum:
    """`sum(numerator / denominator * variable) + constant`"""

    def __init__(self, terms: Iterable[tuple[Number, Value]]) -> None:
        self.ratios: list[tuple[int, int]] = []
        self.variables: list[Variable] = []
        self.constant = Fraction(0)
        #: What its variables bring.
        self.error = 0.0
        self.has_exact_ratios = self.has_exact_constant = self.has_short_constant = True
        #: The largest part of the constant.
        self.size = Fraction(0)
        for coefficient, value in terms:
            numerator, denominator, is_exact, is_short = coefficient
            if not numerator or not value:
                continue
            if isinstance(value, Scaled):
                self.ratios.append((numerator, denominator * value.scale))
                self.variables.append(value.variable)
                self.has_exact_ratios &= is_exact
                if value.error:
                    self.error += abs(numerator) / denominator * value.error
            else:
                number = number_of(value)
                part = Fraction(numerator * number.numerator, denominator * number.denominator)
                self.constant += part
                self.size = max(self.size, abs(part))
                self.has_exact_constant &= is_exact and number.is_exact
                self.has_short_constant &= is_short and number.is_short

    def magnitude(self) -> Fraction:
        """About the most that its terms can add up to. Each variable must have bounds."""
        total = 0.0
        for (numerator, denominator), x in zip(self.ratios, self.variables, strict=True):
            if reach(x) >= INFINITY:
                raise Unscalable(x)
            total += abs(numerator) * reach(x) / denominator
        return Fraction(total)

    def exact_terms(self) -> tuple[list[int], Fraction] | None:
        """Coefficients with no common factor, and what 1 in their sum is worth."""
        if not self.has_exact_ratios:
            return None
        common = common_denominator([denominator for _, denominator in self.ratios])
        if common is None:
            return None
        coefficients = [top * (common // bottom) for top, bottom in self.ratios]
        factor = gcd(*coefficients) or 1
        if factor > 1:
            coefficients = [coefficient // factor for coefficient in coefficients]
        fits = max(map(abs, coefficients), default=0) <= LARGEST
        return (coefficients, Fraction(factor, common)) if fits else None

    def spread(self) -> int:
        return sum(map(reach, self.variables))

    def largest_ratio(self) -> Fraction:
        return Fraction(max(abs(top) / bottom for top, bottom in self.ratios))

    def fineness(self, scale: int) -> int:
        """The power of ten that keeps the cost of rounding the terms to 1 / scale, if it fits."""
        largest = max(1, int(self.largest_ratio() * scale))
        factor = power_of_ten(self.spread())
        while factor > 1 and largest * factor > LARGEST:
            factor //= 10
        return factor

    def rounded_terms(self, scale: Fraction | int) -> tuple[list[int], float]:
        """The coefficients times the scale, and how far rounding them can move the function."""
        coefficients, error = [], 0.0
        up, down = scale.as_integer_ratio()
        for (top, bottom), x in zip(self.ratios, self.variables, strict=True):
            coefficient = nearest(top * up, bottom * down)
            if abs(coefficient) > 2 * LARGEST:
                raise Unscalable(x)
            coefficients.append(coefficient)
            error += abs(coefficient * bottom * down - top * up) * reach(x) / (bottom * up)
        noise = 0 if self.has_exact_ratios else CONSTANT_NOISE * float(self.magnitude())
        return coefficients, error + noise

    def settled_constant(self, unit: Fraction) -> Fraction:
        """The constant, moved to a multiple of the unit if only the compiler's error is between."""
        if self.has_short_constant:
            return self.constant
        multiple = round(self.constant / unit) * unit
        noise = Fraction(MOST_NOISE) * max(Fraction(1), self.size)
        allowed = max(min(noise, unit / 1000), Fraction(SUM_NOISE) * self.size)
        return multiple if abs(multiple - self.constant) <= allowed else self.constant

    def window(self) -> Window:
        exact = self.exact_terms()
        if exact is not None and not self.error:
            coefficients, unit = exact
            zero = -self.settled_constant(unit) / unit
            return Window(coefficients, ceil(zero), floor(zero), 0)
        if exact is not None:
            (coefficients, unit), error = exact, self.error
        else:
            step, largest, spread = step_for(self.magnitude()), self.largest_ratio(), self.spread()
            wanted = relaxable(power_of_ten(spread / step), largest, spread)
            unit = max(Fraction(1, wanted), largest / LARGEST)
            coefficients, error = self.rounded_terms(1 / unit)
            error += self.error + float(step)
        margin = Fraction(error * SAFETY) + Fraction(SUM_NOISE) * self.size
        low, high = ceil((-self.constant - margin) / unit), floor((-self.constant + margin) / unit)
        return Window(coefficients, low, high, 2 * float(margin))
