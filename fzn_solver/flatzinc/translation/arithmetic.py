"""Arithmetic and comparisons on scaled integers: exact if that fits in 64 bits, or else rounded."""

from collections.abc import Sequence
from fractions import Fraction
from math import inf, lcm
from typing import NamedTuple

from fzn_solver.flatzinc.intset import ALL_INTEGERS, INFINITY, IntSet
from fzn_solver.flatzinc.items import Variable
from fzn_solver.flatzinc.model import Operand
from fzn_solver.flatzinc.translation.cells import Scaled
from fzn_solver.flatzinc.translation.numbers import ONE, Number, number_of
from fzn_solver.flatzinc.translation.sums import (
    CONSTANT_NOISE,
    LARGEST,
    SAFETY,
    Sum,
    Unscalable,
    Value,
    common_denominator,
    ends,
    nearest,
    power_of_ten,
    reach,
    relaxable,
    step_for,
)
from fzn_solver.flatzinc.translation.target import Target

#: A rounded value stays below this, so that a thousand can be added without more rounding.
LARGEST_ROUNDED = 10**15


class Aligned(NamedTuple):
    """Floats at one scale."""

    operands: list[Operand]
    scale: int
    error: float
    #: It holds all their values.
    hull: IntSet


def clipped(low: int, high: int) -> IntSet:
    """An end beyond the integers that can be made is left open."""
    return IntSet.between(
        -INFINITY if low < -2 * LARGEST else min(low, INFINITY - 2),
        INFINITY if high > 2 * LARGEST else max(high, 2 - INFINITY),
    )


def rounding_scale(magnitude: Fraction, culprit: Variable | None) -> int:
    scale = power_of_ten(1 / step_for(magnitude))
    while scale > 1 and scale * magnitude > LARGEST_ROUNDED:
        scale //= 10
    if magnitude > LARGEST_ROUNDED:
        raise Unscalable(culprit)
    return scale


def interval(coefficients: Sequence[int], xs: Sequence[Variable]) -> tuple[int, int]:
    low = high = 0
    for coefficient, x in zip(coefficients, xs, strict=True):
        least, most = ends(x) if coefficient > 0 else ends(x)[::-1]
        low += coefficient * least
        high += coefficient * most
    return low, high


def is_open(xs: Sequence[Variable]) -> bool:
    return any(reach(x) >= INFINITY for x in xs)


class Arithmetic:
    def __init__(self, target: Target) -> None:
        self.target = target
        #: The most by which a solution can break a constraint.
        self.tolerance = 0.0
        self.rescaled: dict[tuple[Scaled, int], Scaled] = {}

    def tolerate(self, amount: float) -> None:
        self.tolerance = max(self.tolerance, amount * SAFETY)

    def value_of(self, total: Sum) -> Value:
        if not total.variables:
            return float(total.constant)
        exact = self.exact_value(total)
        if exact is not None:
            return exact
        magnitude = total.magnitude() + abs(total.constant)
        scale = rounding_scale(magnitude, max(total.variables, key=reach))
        finer = relaxable(scale * total.fineness(scale), total.largest_ratio(), total.spread())
        # Rounding only the coefficients keeps the value a plain sum.
        if magnitude * finer <= LARGEST // 10:
            return self.rounded_value(total, finer, 1)
        return self.rounded_value(total, scale, total.fineness(scale))

    def exact_value(self, total: Sum) -> Scaled | None:
        terms = total.exact_terms()
        if terms is None:
            return None
        coefficients, unit = terms
        constant = total.settled_constant(unit)
        if not total.has_exact_constant and constant % unit:
            return None
        scale = lcm(unit.denominator, constant.denominator)
        factor, offset = int(unit * scale), int(constant * scale)
        coefficients = [coefficient * factor for coefficient in coefficients]
        if max(abs(offset), *map(abs, coefficients)) > LARGEST:
            return None
        low, high = interval(coefficients, total.variables)
        if max(-low - offset, high + offset) > LARGEST and not is_open(total.variables):
            return None
        return Scaled(self.weighted(coefficients, total.variables, offset), scale, total.error)

    def weighted(self, coefficients: list[int], xs: list[Variable], offset: int) -> Variable:
        if coefficients == [1] and not offset:
            return xs[0]
        low, high = interval(coefficients, xs)
        y: Variable = self.target.integer(
            ALL_INTEGERS if is_open(xs) else clipped(low + offset, high + offset)
        )
        self.target.post("int_lin_eq", [*coefficients, -1], [*xs, y], -offset)
        return y

    def rounded_value(self, total: Sum, scale: int, factor: int) -> Scaled:
        """The terms are added up `factor` times finer than the result."""
        coefficients, error = total.rounded_terms(scale * factor)
        offset = round(total.constant * scale)
        error += total.error + float(abs(Fraction(offset, scale) - total.constant))
        error += 0 if total.has_exact_constant else CONSTANT_NOISE * float(total.size)
        if factor == 1:
            return Scaled(self.weighted(coefficients, total.variables, offset), scale, error)
        low, high = interval(coefficients, total.variables)
        y = self.target.integer(
            clipped(nearest(low, factor) + offset, nearest(high, factor) + offset)
        )
        coefficients, xs = [*coefficients, -factor], [*total.variables, y]
        least = -factor * offset - factor // 2
        self.post_sum("le", coefficients, xs, least + factor - 1)
        self.post_sum("le", [-coefficient for coefficient in coefficients], xs, -least)
        return Scaled(y, scale, error + 0.5 / scale)

    def at_scale(self, x: Scaled, scale: int) -> Scaled:
        if scale == x.scale:
            return x
        if (x, scale) not in self.rescaled:
            # Other constraints may come to share it.
            origin, self.target.origin = self.target.origin, None
            if scale % x.scale == 0:
                if scale // x.scale > LARGEST:
                    raise Unscalable(x.variable)
                found = Scaled(self.weighted([scale // x.scale], [x.variable], 0), scale, x.error)
            else:
                total = Sum([(ONE, x)])
                found = self.rounded_value(total, scale, total.fineness(scale))
            self.rescaled[x, scale], self.target.origin = found, origin
        return self.rescaled[x, scale]

    def aligned(self, values: Sequence[Value | Number]) -> Aligned:
        entries = [x if isinstance(x, Scaled | Number) else number_of(x) for x in values]
        scale = _common_scale(entries)
        operands: list[Operand] = []
        error, low, high = 0.0, INFINITY, -INFINITY
        for x in entries:
            if isinstance(x, Scaled):
                variable, _, own_error = self.at_scale(x, scale)
                operands.append(variable)
                least, most = ends(variable)
            else:
                top, bottom = x.numerator, x.denominator
                least = most = nearest(top * scale, bottom)
                operands.append(least)
                own_error = abs(least * bottom - top * scale) / (bottom * scale)
                own_error += 0 if x.is_exact else CONSTANT_NOISE * abs(top / bottom)
            error, low, high = max(error, own_error), min(low, least), max(high, most)
        return Aligned(operands, scale, error, IntSet.between(low, high))

    def product(self, x: Value, y: Value) -> Value:
        if not isinstance(x, Scaled):
            return self.value_of(Sum([(number_of(x), y)]))
        if not isinstance(y, Scaled):
            return self.product(y, x)
        if is_open([x.variable, y.variable]):
            if x.error or y.error:
                raise Unscalable(max(x.variable, y.variable, key=reach))
            domain, error = ALL_INTEGERS, 0.0
        else:
            x, y = self.small_enough(x, y)
            corners = [a * b for a in ends(x.variable) for b in ends(y.variable)]
            domain = clipped(min(corners), max(corners))
            error = x.error * (reach(y.variable) / y.scale + y.error)
            error += y.error * reach(x.variable) / x.scale
        z = self.target.integer(domain)
        self.target.post("int_times", x.variable, y.variable, z)
        return Scaled(z, x.scale * y.scale, error)

    def small_enough(self, x: Scaled, y: Scaled) -> tuple[Scaled, Scaled]:
        """Drop digits, from the factor that has the most, until the product fits."""
        sizes = [Fraction(reach(each.variable), each.scale) for each in (x, y)]
        scales = [x.scale, y.scale]
        while sizes[0] * scales[0] * sizes[1] * scales[1] > LARGEST:
            if scales == [1, 1]:
                raise Unscalable(max(x.variable, y.variable, key=reach))
            side = max((0, 1), key=lambda i: (scales[i] > 1, sizes[i] * scales[i]))
            scales[side] = power_of_ten(scales[side]) // 10
        return self.at_scale(x, scales[0]), self.at_scale(y, scales[1])

    def restrict(self, x: Value, ranges: Sequence[tuple[float, float]]) -> None:
        """To a declared domain, which is no constraint: the variable itself loses the values."""
        if isinstance(x, Scaled) and len(ranges) == 1:
            low, high = ends(x.variable)
            is_within = ranges[0][0] <= low / x.scale and high / x.scale <= ranges[0][1]
            if is_within and reach(x.variable) < 2**50:
                return
        if isinstance(x, Scaled):
            x.variable.domain &= self.within(x, ranges)
        else:
            self.confine(x, ranges)

    def confine(self, x: Value, ranges: Sequence[tuple[float, float]]) -> None:
        self.target.post(
            "set_in", x.variable if isinstance(x, Scaled) else 0, self.within(x, ranges)
        )

    def within(self, x: Value, ranges: Sequence[tuple[float, float]]) -> IntSet:
        """The values of its integer that put it in a range. A constant's integer is 0."""

        def bound(end: float, side: int) -> int:
            if abs(end) == inf:
                return INFINITY if end > 0 else -INFINITY
            window = Sum([(ONE, x), (-ONE, end)]).window()
            value = window.high if side else window.low
            if isinstance(x, Scaled) and abs(value) <= reach(x.variable):
                self.tolerate(window.tolerance)
            return max(-INFINITY, min(value, INFINITY))

        return IntSet.covering([(bound(low, 0), bound(high, 1)) for low, high in ranges])

    def compare(self, relation: str, total: Sum, truth: Variable | bool = True) -> None:
        """Post `truth <-> total RELATION 0`."""
        coefficients, low, high, tolerance = total.window()
        self.tolerate(tolerance)
        xs = total.variables
        if relation in ("le", "lt"):
            self.post_sum("le", coefficients, xs, high if relation == "le" else low - 1, truth)
        elif low == high:
            self.post_sum(relation, coefficients, xs, low, truth)
        elif low > high:
            self.target.post("bool_eq", truth, relation == "ne")
        else:
            truth = truth if relation == "eq" else self.target.negation(truth)
            sides = [True if truth is True else self.target.boolean() for _ in range(2)]
            self.post_sum("le", coefficients, xs, high, sides[0])
            self.post_sum("le", [-coefficient for coefficient in coefficients], xs, -low, sides[1])
            if truth is not True:
                self.target.post("array_bool_and", sides, truth)

    def post_sum(
        self,
        relation: str,
        coefficients: list[int],
        xs: list[Variable],
        constant: int,
        truth: Variable | bool = True,
    ) -> None:
        operands: list[Operand] = [*xs]
        if abs(constant) > LARGEST:
            low, high = interval(coefficients, xs)
            # FlatZinc has no constant of over 64 bits, but a term can be a product of two.
            many, constant = divmod(max(low - 1, min(constant, high + 1)), LARGEST)
            if abs(many) > LARGEST:
                raise Unscalable(max(xs, key=reach))
            coefficients, operands = [*coefficients, -LARGEST], [*xs, many]
        if truth is True:
            self.target.post(f"int_lin_{relation}", coefficients, operands, constant)
        else:
            self.target.post(f"int_lin_{relation}_reif", coefficients, operands, constant, truth)


def _common_scale(entries: Sequence[Scaled | Number]) -> int:
    numbers = [x for x in entries if isinstance(x, Number)]
    scaled = [x for x in entries if isinstance(x, Scaled)]
    bounded = [x for x in scaled if reach(x.variable) < INFINITY]
    sizes = [abs(x.numerator) / x.denominator for x in numbers]
    magnitude = Fraction(max([0, *sizes, *(reach(x.variable) / x.scale for x in bounded)]))
    if all(x.is_exact for x in numbers):
        scale = common_denominator([*(x.denominator for x in numbers), *(x.scale for x in scaled)])
        if scale is not None and scale * magnitude <= LARGEST:
            return scale
    widest = max((x.variable for x in scaled), key=reach, default=None)
    if len(bounded) < len(scaled):
        raise Unscalable(widest)
    scale = rounding_scale(magnitude, widest)
    return scale if scaled else relaxable(scale, magnitude, 1)
