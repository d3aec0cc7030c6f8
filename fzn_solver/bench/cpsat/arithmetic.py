"""FlatZinc's integer functions and elements, which are never reified."""

import itertools
from collections.abc import Callable

from fzn_solver.bench.cpsat.model import FALSE, Model
from fzn_solver.bench.cpsat.terms import Terms, Unsupported, Var, expression, expressions, values_of

_MOST_POWERS = 2_000_000


def _element(model: Model, index: int, xs: Terms, result: int, first: int = 1) -> None:
    if not xs:
        model.post(FALSE)
        return
    model.post(
        f"element{{linear_index{expression(index, 1, -first)}"
        f" linear_target{expression(result)} exprs:{expressions(xs)}}}"
    )


def _absolute(model: Model, x: int, result: int) -> None:
    both_signs = f"[{expression(x)},{expression(x, -1)}]"
    model.post(f"lin_max{{target{expression(result)} exprs:{both_signs}}}")


def _quotient(model: Model, x: int, y: int, result: int) -> None:
    low, high = model.domain(y)[0], model.domain(y)[-1]
    if low <= 0 <= high:
        y = model.narrowed(y, [low, -1] * (low < 0) + [1, high] * (high > 0))
    model.function("int_div", result, [x, y])


def _remainder(model: Model, x: int, y: int, result: int) -> None:
    low, high = model.domain(y)[0], model.domain(y)[-1]
    if low <= 0:
        # CP-SAT wants a positive modulus, and the sign of one makes no difference.
        magnitude = model.variable([1, max(1, -low, high)])
        _absolute(model, y, magnitude)
        y = magnitude
    model.function("int_mod", result, [x, y])


def _power(model: Model, x: int, y: int, result: int) -> None:
    bases, exponents = model.domain(x), model.domain(y)
    if (bases[-1] - bases[0] + 1) * (exponents[-1] - exponents[0] + 1) > _MOST_POWERS:
        if type(y) is Var or not 1 <= y < 63:
            raise Unsupported("int_pow over such wide domains")
        model.function("int_prod", result, [x] * y)
        return
    rows = (
        (base, exponent, base ** abs(exponent) if exponent >= 0 or abs(base) == 1 else 0)
        for base, exponent in itertools.product(values_of(bases), values_of(exponents))
        if (base or exponent >= 0) and (exponent < 63 or abs(base) <= 1)
    )
    model.table([x, y, result], [cell for row in rows if abs(row[2]) < 2**62 for cell in row])


def _same(model: Model, x: int, y: int) -> None:
    if x is not y:
        model.linear([1, -1], [x, y], "eq", 0)


FUNCTIONS: dict[str, Callable[..., None]] = {
    "bool2int": _same,
    "int_abs": _absolute,
    "int_div": _quotient,
    "int_mod": _remainder,
    "int_pow": _power,
    "int_plus": lambda model, x, y, z: model.linear([1, 1, -1], [x, y, z], "eq", 0),
    "int_times": lambda model, x, y, z: model.function("int_prod", z, [x, y]),
    "int_max": lambda model, x, y, z: model.function("lin_max", z, [x, y]),
    "int_min": lambda model, x, y, z: model.function("lin_max", z, [x, y], -1),
    "array_int_maximum": lambda model, z, xs: model.function("lin_max", z, xs),
    "array_int_minimum": lambda model, z, xs: model.function("lin_max", z, xs, -1),
    "array_int_element": _element,
    "array_bool_element": _element,
    "array_var_int_element": _element,
    "array_var_bool_element": _element,
    "cpsat_element": _element,
    "cpsat_bool_element": _element,
}
