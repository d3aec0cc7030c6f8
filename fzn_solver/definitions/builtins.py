"""The integer, Boolean and element builtins of FlatZinc, and the library's own elements.

Where a builtin may come with or without a result, as `bool_xor` does, a missing result is true.
That also gives `array_bool_and_imp(xs, b)` and its like their meaning.
"""

from collections.abc import Sequence

from fzn_solver.flatzinc.intset import IntSet


def _dot(coefficients: Sequence[int], xs: Sequence[int]) -> int:
    return sum(coefficient * x for coefficient, x in zip(coefficients, xs, strict=True))


def _truncated_quotient(a: int, b: int) -> int:
    magnitude = abs(a) // abs(b)
    return magnitude if (a < 0) == (b < 0) else -magnitude


def int_eq(a: int, b: int) -> bool:
    return a == b


def int_ne(a: int, b: int) -> bool:
    return a != b


def int_le(a: int, b: int) -> bool:
    return a <= b


def int_lt(a: int, b: int) -> bool:
    return a < b


def int_lin_eq(coefficients: Sequence[int], xs: Sequence[int], constant: int) -> bool:
    return _dot(coefficients, xs) == constant


def int_lin_ne(coefficients: Sequence[int], xs: Sequence[int], constant: int) -> bool:
    return _dot(coefficients, xs) != constant


def int_lin_le(coefficients: Sequence[int], xs: Sequence[int], constant: int) -> bool:
    return _dot(coefficients, xs) <= constant


def int_plus(a: int, b: int, c: int) -> bool:
    return a + b == c


def int_times(a: int, b: int, c: int) -> bool:
    return a * b == c


def int_div(a: int, b: int, c: int) -> bool:
    """The quotient is truncated toward zero."""
    return b != 0 and _truncated_quotient(a, b) == c


def int_mod(a: int, b: int, c: int) -> bool:
    """The remainder has the sign of the dividend."""
    return b != 0 and a - b * _truncated_quotient(a, b) == c


def int_pow(a: int, b: int, c: int) -> bool:
    """0^0 is 1, and a negative exponent means `1 div a^-b`."""
    if abs(a) > 1 and b < 0:
        return c == 0
    if abs(a) > 1 and b > c.bit_length():
        return False  # Too large to be c, and perhaps too large to compute.
    if a == 0 and b < 0:
        return False
    return bool(a ** abs(b) == c)


def int_min(a: int, b: int, c: int) -> bool:
    return min(a, b) == c


def int_max(a: int, b: int, c: int) -> bool:
    return max(a, b) == c


def int_abs(a: int, b: int) -> bool:
    return abs(a) == b


def array_int_minimum(m: int, xs: Sequence[int]) -> bool:
    return len(xs) > 0 and min(xs) == m


def array_int_maximum(m: int, xs: Sequence[int]) -> bool:
    return len(xs) > 0 and max(xs) == m


def set_in(x: int, values: IntSet) -> bool:
    return x in values


def bool2int(b: bool, i: int) -> bool:
    return b == i


def bool_eq(a: bool, b: bool) -> bool:
    return a == b


def bool_le(a: bool, b: bool) -> bool:
    return a <= b


def bool_lt(a: bool, b: bool) -> bool:
    return a < b


def bool_not(a: bool, b: bool) -> bool:
    return a != b


def bool_and(a: bool, b: bool, r: bool = True) -> bool:
    return (a and b) == r


def bool_or(a: bool, b: bool, r: bool = True) -> bool:
    return (a or b) == r


def bool_xor(a: bool, b: bool, r: bool = True) -> bool:
    return (a != b) == r


def bool_clause(positive: Sequence[bool], negative: Sequence[bool]) -> bool:
    return any(positive) or not all(negative)


def array_bool_and(xs: Sequence[bool], r: bool = True) -> bool:
    return all(xs) == r


def array_bool_or(xs: Sequence[bool], r: bool = True) -> bool:
    return any(xs) == r


def array_bool_xor(xs: Sequence[bool]) -> bool:
    return sum(xs) % 2 == 1


def bool_lin_eq(coefficients: Sequence[int], bs: Sequence[bool], total: int) -> bool:
    return _dot(coefficients, bs) == total


def bool_lin_le(coefficients: Sequence[int], bs: Sequence[bool], constant: int) -> bool:
    return _dot(coefficients, bs) <= constant


def fzn_solver_element(i: int, base: int, xs: Sequence[int], y: int) -> bool:
    """`base` is the index of the first element."""
    return 0 <= i - base < len(xs) and xs[i - base] == y


def fzn_solver_element2d(
    i: int, row_base: int, j: int, column_base: int, columns: int, xs: Sequence[int], y: int
) -> bool:
    """`xs` holds the rows one after another."""
    row, column = i - row_base, j - column_base
    return 0 <= column < columns and fzn_solver_element(row * columns + column, 0, xs, y)


def array_int_element(i: int, xs: Sequence[int], y: int) -> bool:
    return fzn_solver_element(i, 1, xs, y)


array_var_int_element = array_int_element
array_bool_element = array_int_element
array_var_bool_element = array_int_element
fzn_solver_bool_element = fzn_solver_element
fzn_solver_bool_element2d = fzn_solver_element2d
