"""How each builtin narrows the ranges of its arguments. A rule never removes a solution."""

from collections.abc import Callable, Sequence
from functools import partial
from math import inf
from typing import cast

from fzn_solver.flatzinc.intset import INFINITY, IntSet
from fzn_solver.flatzinc.model import Operand
from fzn_solver.model.bounds.global_range_rules import GLOBAL_RULES
from fzn_solver.model.bounds.intervals import (
    Bound,
    Interval,
    exact_quotient,
    has_zero,
    hull,
    magnitudes,
    negated,
    power,
    product,
    root,
    truncated_quotient,
)
from fzn_solver.model.bounds.range_store import Contradiction, RangeStore, extent

#: Takes the store, and then the constraint's arguments.
Rule = Callable[..., None]
Operands = Sequence[Operand]


def _sum_within(
    store: RangeStore, coefficients: Sequence[int], xs: Operands, low: Bound, high: Bound
) -> None:
    # Infinite terms are counted apart, so that each term can be taken out of the sums again.
    terms = []
    least_sum: Bound = 0
    most_sum: Bound = 0
    open_below = open_above = 0
    for coefficient, x in zip(coefficients, xs, strict=True):
        if coefficient == 0:
            continue
        x_low, x_high = store.get(x)
        least, most = coefficient * x_low, coefficient * x_high
        if coefficient < 0:
            least, most = most, least
        if least == -inf:
            open_below += 1
        else:
            least_sum += least
        if most == inf:
            open_above += 1
        else:
            most_sum += most
        terms.append((coefficient, x, least, most))
    if (not open_below and least_sum > high) or (not open_above and most_sum < low):
        raise Contradiction
    for coefficient, x, least, most in terms:
        size = abs(coefficient)
        bottom: Bound = -inf
        top: Bound = inf
        if high != inf and open_below == (least == -inf):
            top = (high - least_sum + (0 if open_below else least)) // size
        if low != -inf and open_above == (most == inf):
            bottom = -((most_sum - (0 if open_above else most) - low) // size)
        if coefficient > 0:
            store.narrow(x, bottom, top)
        else:
            store.narrow(x, -top, -bottom)


def _linear_eq(store: RangeStore, coefficients: Sequence[int], xs: Operands, total: int) -> None:
    _sum_within(store, coefficients, xs, total, total)


def _linear_le(store: RangeStore, coefficients: Sequence[int], xs: Operands, total: int) -> None:
    _sum_within(store, coefficients, xs, -inf, total)


def _linear_gt(store: RangeStore, coefficients: Sequence[int], xs: Operands, total: int) -> None:
    _sum_within(store, coefficients, xs, total + 1, inf)


def _linear_ne(store: RangeStore, coefficients: Sequence[int], xs: Operands, total: int) -> None:
    unfixed = []
    rest: Bound = total
    for coefficient, x in zip(coefficients, xs, strict=True):
        low, high = store.get(x)
        if low == high:
            rest -= coefficient * low
        elif coefficient != 0:
            unfixed.append((coefficient, x, low, high))
    if not unfixed and rest == 0:
        raise Contradiction
    if len(unfixed) == 1:
        coefficient, x, low, high = unfixed[0]
        store.narrow(x, low + (coefficient * low == rest), high - (coefficient * high == rest))


def _boolean_sum(
    store: RangeStore, coefficients: Sequence[int], bs: Operands, total: Operand, low: Bound = 0
) -> None:
    _sum_within(store, [*coefficients, -1], [*bs, total], low, 0)


def _plus(store: RangeStore, a: Operand, b: Operand, c: Operand) -> None:
    _sum_within(store, (1, 1, -1), (a, b, c), 0, 0)


def _eq(store: RangeStore, a: Operand, b: Operand) -> None:
    store.narrow(a, *store.get(b))
    store.narrow(b, *store.get(a))


def _ne(store: RangeStore, a: Operand, b: Operand) -> None:
    _linear_ne(store, (1, -1), (a, b), 0)


def _le(store: RangeStore, a: Operand, b: Operand, gap: int = 0) -> None:
    store.narrow(a, -inf, store.get(b)[1] - gap)
    store.narrow(b, store.get(a)[0] + gap, inf)


def _lt(store: RangeStore, a: Operand, b: Operand) -> None:
    _le(store, a, b, gap=1)


def _ge(store: RangeStore, a: Operand, b: Operand) -> None:
    _le(store, b, a)


def _gt(store: RangeStore, a: Operand, b: Operand) -> None:
    _lt(store, b, a)


def _narrow_to_any(store: RangeStore, x: Operand, choices: Sequence[Interval]) -> None:
    low, high = store.get(x)
    store.narrow(x, *hull((max(low, start), min(high, end)) for start, end in choices))


def _narrow_magnitude(store: RangeStore, x: Operand, low: Bound, high: Bound) -> None:
    _narrow_to_any(store, x, [(-high, -low), (low, high)])


def _in_set(store: RangeStore, x: Operand, values: IntSet) -> None:
    _narrow_to_any(store, x, [extent(IntSet((piece,))) for piece in values.ranges])


def _not_in_set(store: RangeStore, x: Operand, values: IntSet) -> None:
    gaps: list[Interval] = [
        (-inf if low == -INFINITY else low, inf if high == INFINITY else high)
        for low, high in values.complement().ranges
    ]
    _narrow_to_any(store, x, gaps)


def _abs(store: RangeStore, a: Operand, b: Operand) -> None:
    store.narrow(b, *magnitudes(store.get(a)))
    _narrow_magnitude(store, a, *store.get(b))


def _times(store: RangeStore, a: Operand, b: Operand, c: Operand) -> None:
    if a is b:
        _pow(store, a, 2, c)
        return
    store.narrow(c, *product(store.get(a), store.get(b)))
    for factor, other in ((a, b), (b, a)):
        if not (has_zero(store.get(other)) and has_zero(store.get(c))):
            store.narrow(factor, *exact_quotient(store.get(c), store.get(other)))


def _div(store: RangeStore, a: Operand, b: Operand, c: Operand) -> None:
    _narrow_magnitude(store, b, 1, inf)
    store.narrow(c, *truncated_quotient(store.get(a), store.get(b)))
    low, high = product(store.get(b), store.get(c))
    remainder = magnitudes(store.get(b))[1] - 1
    store.narrow(a, low if low > 0 else low - remainder, high if high < 0 else high + remainder)
    if not has_zero(store.get(c)):
        largest = truncated_quotient(magnitudes(store.get(a)), magnitudes(store.get(c)))[1]
        _narrow_magnitude(store, b, 1, largest)


def _mod(store: RangeStore, a: Operand, b: Operand, c: Operand) -> None:
    _narrow_magnitude(store, b, magnitudes(store.get(c))[0] + 1, inf)
    largest = magnitudes(store.get(b))[1] - 1
    low, high = store.get(a)
    store.narrow(c, max(min(low, 0), -largest), min(max(high, 0), largest))
    low, high = store.get(c)
    store.narrow(a, low if low > 0 else -inf, high if high < 0 else inf)


def _powers(base: Interval, exponent: Interval) -> Interval:
    smallest, largest = magnitudes(base)
    first, last = exponent
    if first == last and first > 0:
        if first % 2 == 0:
            return power(smallest, first), power(largest, first)
        low, high = (power(x, first) if x >= 0 else -power(-x, first) for x in base)
        return low, high
    top = max(1, power(largest, max(last, 0)))
    if base[0] < 0:
        return -top, top
    return (power(smallest, first) if smallest > 0 and first >= 0 else 0), top


def _pow(store: RangeStore, a: Operand, b: Operand, c: Operand) -> None:
    store.narrow(c, *_powers(store.get(a), store.get(b)))
    smallest, largest = magnitudes(store.get(c))
    if store.get(b)[0] >= 1:
        top = root(largest, store.get(b)[0])
        _narrow_magnitude(store, a, min(smallest, 1), top)
    if magnitudes(store.get(a))[0] >= 2:
        last = largest.bit_length() - 1 if isinstance(largest, int) else inf
        store.narrow(b, 0 if smallest > 0 else -inf, last)


def _extremum(store: RangeStore, m: Operand, xs: Operands, is_maximum: bool) -> None:
    def orient(interval: Interval) -> Interval:
        """Mirrors a minimum into a maximum, and back."""
        return interval if is_maximum else negated(interval)

    if not xs:
        raise Contradiction
    lows, highs = zip(*(orient(store.get(x)) for x in xs), strict=True)
    store.narrow(m, *orient((max(lows), max(highs))))
    low, high = orient(store.get(m))
    ceiling = orient((-inf, high))
    for x in xs:
        store.narrow(x, *ceiling)
    candidates = [x for x, x_high in zip(xs, highs, strict=True) if x_high >= low]
    if len(candidates) == 1:
        store.narrow(candidates[0], *orient((low, high)))


def _max(store: RangeStore, a: Operand, b: Operand, c: Operand) -> None:
    _extremum(store, c, (a, b), is_maximum=True)


def _min(store: RangeStore, a: Operand, b: Operand, c: Operand) -> None:
    _extremum(store, c, (a, b), is_maximum=False)


def _offsets(store: RangeStore, index: Operand, base: int, count: int) -> range:
    """Confines an index, and gives the places it can reach, counted from 0."""
    store.narrow(index, base, base + count - 1)
    low, high = store.get(index)
    return range(int(low) - base, int(high) - base + 1)


def _one_of(store: RangeStore, y: Operand, choices: Operands) -> None:
    if len(choices) == 1:
        _eq(store, y, choices[0])
    else:
        lows, highs = zip(*map(store.get, choices), strict=True)
        store.narrow(y, min(lows), max(highs))


def _element(store: RangeStore, i: Operand, base: int, xs: Operands, y: Operand) -> None:
    places = _offsets(store, i, base, len(xs))
    _one_of(store, y, xs[places.start : places.stop])


def _element_from_one(store: RangeStore, i: Operand, xs: Operands, y: Operand) -> None:
    _element(store, i, 1, xs, y)


def _element2d(
    store: RangeStore,
    i: Operand,
    row_base: int,
    j: Operand,
    column_base: int,
    width: int,
    xs: Operands,
    y: Operand,
) -> None:
    columns = _offsets(store, j, column_base, width)
    rows = _offsets(store, i, row_base, len(xs) // width)
    _one_of(store, y, [xs[row * width + column] for row in rows for column in columns])


def _conditional(
    when_true: Rule, when_false: Rule | None, store: RangeStore, *args: object
) -> None:
    low, high = store.get(cast(Operand, args[-1]))
    if low == 1:
        when_true(store, *args[:-1])
    elif high == 0 and when_false is not None:
        when_false(store, *args[:-1])


_RELATIONS_AND_NEGATIONS: dict[str, tuple[Rule, Rule]] = {
    "int_eq": (_eq, _ne),
    "int_ne": (_ne, _eq),
    "int_le": (_le, _gt),
    "int_lt": (_lt, _ge),
    "int_lin_eq": (_linear_eq, _linear_ne),
    "int_lin_ne": (_linear_ne, _linear_eq),
    "int_lin_le": (_linear_le, _linear_gt),
    "set_in": (_in_set, _not_in_set),
}

#: By constraint name. A constraint without a rule gives no bounds.
RULES: dict[str, Rule] = {
    **GLOBAL_RULES,
    "int_plus": _plus,
    "int_times": _times,
    "int_div": _div,
    "int_mod": _mod,
    "int_pow": _pow,
    "int_pow_fixed": _pow,
    "int_abs": _abs,
    "int_max": _max,
    "int_min": _min,
    "array_int_maximum": partial(_extremum, is_maximum=True),
    "array_int_minimum": partial(_extremum, is_maximum=False),
    "bool2int": _eq,
    "bool_lin_eq": _boolean_sum,
    "bool_lin_le": partial(_boolean_sum, low=-inf),
    "array_int_element": _element_from_one,
    "array_bool_element": _element_from_one,
    "array_var_int_element": _element_from_one,
    "array_var_bool_element": _element_from_one,
    "fzn_solver_element": _element,
    "fzn_solver_bool_element": _element,
    "fzn_solver_element2d": _element2d,
    "fzn_solver_bool_element2d": _element2d,
}
for _name, (_rule, _negation) in _RELATIONS_AND_NEGATIONS.items():
    RULES[_name] = _rule
    RULES[f"{_name}_reif"] = partial(_conditional, _rule, _negation)
    RULES[f"{_name}_imp"] = partial(_conditional, _rule, None)
