"""The float builtins of FlatZinc, and the library's own elements, on exact fractions.

A positive slack accepts what is wrong by no more than that. A negative one asks for that margin.
"""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction

Real = Fraction | int


def _dot(coefficients: Sequence[Real], xs: Sequence[Real]) -> Real:
    return sum(coefficient * x for coefficient, x in zip(coefficients, xs, strict=True))


def float_eq(a: Real, b: Real, slack: Real = 0) -> bool:
    return -slack <= a - b <= slack


def float_ne(a: Real, b: Real, slack: Real = 0) -> bool:
    return not float_eq(a, b, -slack)


def float_le(a: Real, b: Real, slack: Real = 0) -> bool:
    return a <= b + slack


def float_lt(a: Real, b: Real, slack: Real = 0) -> bool:
    return a < b + slack


def float_lin_eq(
    coefficients: Sequence[Real], xs: Sequence[Real], constant: Real, slack: Real = 0
) -> bool:
    return float_eq(_dot(coefficients, xs), constant, slack)


def float_lin_ne(
    coefficients: Sequence[Real], xs: Sequence[Real], constant: Real, slack: Real = 0
) -> bool:
    return float_ne(_dot(coefficients, xs), constant, slack)


def float_lin_le(
    coefficients: Sequence[Real], xs: Sequence[Real], constant: Real, slack: Real = 0
) -> bool:
    return float_le(_dot(coefficients, xs), constant, slack)


def float_lin_lt(
    coefficients: Sequence[Real], xs: Sequence[Real], constant: Real, slack: Real = 0
) -> bool:
    return float_lt(_dot(coefficients, xs), constant, slack)


def int2float(a: int, b: Real, slack: Real = 0) -> bool:
    return float_eq(a, b, slack)


def float_plus(a: Real, b: Real, c: Real, slack: Real = 0) -> bool:
    return float_eq(a + b, c, slack)


def float_times(a: Real, b: Real, c: Real, slack: Real = 0) -> bool:
    return float_eq(a * b, c, slack)


def float_div(a: Real, b: Real, c: Real, slack: Real = 0) -> bool:
    return b != 0 and float_eq(Fraction(a) / b, c, slack)


def float_abs(a: Real, b: Real, slack: Real = 0) -> bool:
    return float_eq(max(a, -a), b, slack)


def float_min(a: Real, b: Real, c: Real, slack: Real = 0) -> bool:
    return float_eq(min(a, b), c, slack)


def float_max(a: Real, b: Real, c: Real, slack: Real = 0) -> bool:
    return float_eq(max(a, b), c, slack)


def array_float_minimum(m: Real, xs: Sequence[Real], slack: Real = 0) -> bool:
    return len(xs) > 0 and float_eq(min(xs), m, slack)


def array_float_maximum(m: Real, xs: Sequence[Real], slack: Real = 0) -> bool:
    return len(xs) > 0 and float_eq(max(xs), m, slack)


def float_in(x: Real, low: Real, high: Real, slack: Real = 0) -> bool:
    return low <= x + slack and x - slack <= high


def float_dom(x: Real, ends: Sequence[Real], slack: Real = 0) -> bool:
    return any(
        float_in(x, low, high, slack) for low, high in zip(ends[::2], ends[1::2], strict=True)
    )


def fzn_solver_float_element(
    i: int, base: int, xs: Sequence[Real], y: Real, slack: Real = 0
) -> bool:
    return 0 <= i - base < len(xs) and float_eq(xs[i - base], y, slack)


def fzn_solver_float_element2d(
    i: int,
    row_base: int,
    j: int,
    column_base: int,
    columns: int,
    xs: Sequence[Real],
    y: Real,
    slack: Real = 0,
) -> bool:
    row, column = i - row_base, j - column_base
    return 0 <= column < columns and fzn_solver_float_element(
        row * columns + column, 0, xs, y, slack
    )


def array_float_element(i: int, xs: Sequence[Real], y: Real, slack: Real = 0) -> bool:
    return fzn_solver_float_element(i, 1, xs, y, slack)


def float_pow(a: Real, b: Real, c: Real, slack: Real = 0) -> bool:
    if b == int(b) and 0 <= b <= 64:
        return float_eq(a ** int(b), c, slack)
    return _computed(math.pow)(a, b, c, slack=slack)


def _computed(function: Callable[..., float]) -> Callable[..., bool]:
    """For a function that has no exact value."""

    def definition(*arguments: Real, slack: Real = 0) -> bool:
        try:
            value = function(*arguments[:-1])
        except (ValueError, OverflowError):
            return False
        return math.isclose(value, arguments[-1], rel_tol=1e-9, abs_tol=slack)

    return definition


array_var_float_element = array_float_element
float_sqrt = _computed(math.sqrt)
float_exp = _computed(math.exp)
float_ln = _computed(math.log)
float_log2 = _computed(math.log2)
float_log10 = _computed(math.log10)
float_sin = _computed(math.sin)
float_cos = _computed(math.cos)
float_tan = _computed(math.tan)
float_asin = _computed(math.asin)
float_acos = _computed(math.acos)
float_atan = _computed(math.atan)
float_sinh = _computed(math.sinh)
float_cosh = _computed(math.cosh)
float_tanh = _computed(math.tanh)
float_asinh = _computed(math.asinh)
float_acosh = _computed(math.acosh)
float_atanh = _computed(math.atanh)
