"""Posts the builtins that are not linear: products, quotients, extremes and parity."""

from fzn_solver.errors import InputError
from fzn_solver.flatzinc.intset import IntSet
from fzn_solver.flatzinc.model import Operand
from fzn_solver.posting.builder import Builder
from fzn_solver.posting.registry import posts
from fzn_solver.posting.sums import post_sum
from fzn_solver.propagators.maximum import AtMostMaximum
from fzn_solver.propagators.times import Times

#: A quotient or remainder by a constant is looked up when the dividend is this narrow.
WIDEST_TABULATED = 256
#: A wider one is squared by way of its magnitude, whose one bound can leap where two would creep.
WIDEST_SIGNED_BASE = 4096


def post_product(builder: Builder, x: int, y: int, z: int) -> None:
    if builder.is_fixed(y) or (builder.is_literal(y) and not builder.is_fixed(x)):
        x, y = y, x
    if builder.is_fixed(x):
        post_sum(builder, [(builder.lb(x), y), (-1, z)], "==", 0)
    elif x == y:
        post_power(builder, x, builder.constant(2), z)
    elif builder.is_literal(x) and builder.is_literal(y) and not (x | y) & 1:
        builder.narrow(z, 0, 1)
        is_one = builder.at_least(z, 1)
        builder.clause([x ^ 1, y ^ 1, is_one])
        builder.clause([x, is_one ^ 1])
        builder.clause([y, is_one ^ 1])
    else:
        Times(builder.store, x, y, z)


def post_power(builder: Builder, base: int, exponent: int, result: int) -> None:
    from fzn_solver.propagators.power import Power

    is_square = builder.is_fixed(exponent) and builder.lb(exponent) == 2
    if is_square and builder.ub(base) - builder.lb(base) > WIDEST_SIGNED_BASE:
        base = magnitude(builder, base)
    Power(builder.store, base, exponent, result)


def post_maximum(builder: Builder, top: int, xs: list[int]) -> None:
    if not xs:
        raise InputError("an empty array has no maximum or minimum")
    xs = list(dict.fromkeys(xs))
    for x in xs:
        post_sum(builder, [(1, x), (-1, top)], "<=", 0)
    least = max(builder.lb(x) for x in xs)
    xs = [x for x in xs if builder.ub(x) >= least]
    if len(xs) == 1:
        post_sum(builder, [(1, top), (-1, xs[0])], "<=", 0)
    else:
        AtMostMaximum(builder.store, top, xs)


def magnitude(builder: Builder, x: int) -> int:
    """A handle for the absolute value of x."""
    if builder.lb(x) >= 0 or builder.ub(x) <= 0:
        return x ^ (builder.lb(x) < 0)
    key = ("magnitude", x & ~1)
    if key not in builder.shared:
        builder.shared[key] = builder.new_var(0, max(builder.ub(x), -builder.lb(x)))
        post_maximum(builder, builder.shared[key], [x, x ^ 1])
    return int(builder.shared[key])


def truncated(dividend: int, divisor: int) -> tuple[int, int]:
    quotient = abs(dividend) // abs(divisor) * (1 if (dividend < 0) == (divisor < 0) else -1)
    return quotient, dividend - quotient * divisor


def post_division(
    builder: Builder, dividend: Operand, divisor: Operand, result: Operand, is_remainder: bool
) -> None:
    """dividend = divisor * quotient + remainder, with the remainder signed as the dividend."""
    a, b = builder.var(dividend), builder.var(divisor)
    builder.restrict(b, IntSet.between(0, 0).complement())
    if builder.store.failed:
        return
    low, high = builder.lb(a), builder.ub(a)
    # Asked once: if the divisor is also the result, the narrowing below can fix it.
    is_constant = builder.is_fixed(b)
    if is_constant and high - low < WIDEST_TABULATED:
        from fzn_solver.posting.constraints.element import post_table_lookup

        entries = [truncated(value, builder.lb(b))[is_remainder] for value in range(low, high + 1)]
        post_table_lookup(builder, a, low, entries, result)
        return
    largest, widest = max(high, -low), max(builder.ub(b), -builder.lb(b)) - 1
    low, high = min(low, 0), max(high, 0)
    if is_remainder:
        is_positive = low == 0 and builder.lb(b) > 0
        quotient = builder.new_var(0 if is_positive else -largest, largest)
        remainder = builder.var(result)
    else:
        quotient, remainder = builder.var(result), builder.new_var(low, high)
    builder.narrow(quotient, -largest, largest)
    builder.narrow(remainder, max(low, -widest), min(high, widest))
    builder.clause([builder.at_most(a, -1), builder.at_least(remainder, 0)])
    builder.clause([builder.at_least(a, 1), builder.at_most(remainder, 0)])
    if is_constant:
        post_sum(builder, [(builder.lb(b), quotient), (1, remainder), (-1, a)], "==", 0)
        return
    product = builder.new_var(low, high)
    post_product(builder, b, quotient, product)
    post_sum(builder, [(1, product), (1, remainder), (-1, a)], "==", 0)
    post_sum(builder, [(1, magnitude(builder, remainder)), (-1, magnitude(builder, b))], "<=", -1)


@posts("int_times", "vvv")
def times(builder: Builder, x: Operand, y: Operand, z: Operand) -> None:
    post_product(builder, builder.var(x), builder.var(y), builder.var(z))


@posts("int_div", "vvv")
def quotient(builder: Builder, dividend: Operand, divisor: Operand, result: Operand) -> None:
    post_division(builder, dividend, divisor, result, is_remainder=False)


@posts("int_mod", "vvv")
def remainder(builder: Builder, dividend: Operand, divisor: Operand, result: Operand) -> None:
    post_division(builder, dividend, divisor, result, is_remainder=True)


@posts("int_pow", "vvv")
@posts("int_pow_fixed", "viv")
def power(builder: Builder, base: Operand, exponent: Operand, result: Operand) -> None:
    post_power(builder, builder.var(base), builder.var(exponent), builder.var(result))


@posts("int_abs", "vv")
def absolute(builder: Builder, operand: Operand, result: Operand) -> None:
    x, y = builder.var(operand), builder.var(result)
    builder.narrow(y, 0, builder.ub(y))
    post_maximum(builder, y, [x, x ^ 1])


@posts("array_int_maximum", "vV")
def maximum(builder: Builder, top: Operand, xs: list[Operand]) -> None:
    post_maximum(builder, builder.var(top), builder.vars(xs))


@posts("array_int_minimum", "vV")
def minimum(builder: Builder, bottom: Operand, xs: list[Operand]) -> None:
    post_maximum(builder, builder.var(bottom) ^ 1, [x ^ 1 for x in builder.vars(xs)])


@posts("int_max", "vvv")
def greater(builder: Builder, x: Operand, y: Operand, result: Operand) -> None:
    maximum(builder, result, [x, y])


@posts("int_min", "vvv")
def lesser(builder: Builder, x: Operand, y: Operand, result: Operand) -> None:
    minimum(builder, result, [x, y])


@posts("array_bool_xor", "B")
def odd_parity(builder: Builder, operands: list[Operand]) -> None:
    literals = builder.literals(operands)
    # Pairing from the front gives a balanced tree, and so short chains of reasons.
    for place in range(0, 2 * len(literals) - 2, 2):
        a, b, parity = literals[place], literals[place + 1], builder.new_literal()
        for i in (0, 1):
            for j in (0, 1):
                builder.clause([a ^ i, b ^ j, parity ^ 1 ^ i ^ j])
        literals.append(parity)
    builder.clause(literals[-1:])
