# cython: infer_types=True
"""base ** exponent = result, where a negative exponent gives 1 div base ** -exponent."""

import cython
from cython.cimports.fzn_solver.engine.base import LIMIT, Value, Var, Wide, saturate
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.rules import ROOT, SQUARE, Rule, add_input, start_rule
from cython.cimports.fzn_solver.engine.store import CHEAP, NO_TAG, Store


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def power(base: Value, exponent: Value) -> Value:
    """Saturated. Zero to a negative power counts as an overflow, which no result can equal."""
    if base == 0:
        return LIMIT + 1 if exponent < 0 else exponent == 0
    if base in (1, -1):
        return base if exponent & 1 else 1
    if exponent < 0:
        return 0
    result: Value = 1
    for _ in range(min(exponent, 64 + (exponent & 1))):
        result = saturate(cython.cast(Wide, result) * base)
    return result


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def greatest_root(low: Value, high: Value, exponent: Value, most: Value) -> Value:
    """The last base in `low..high` whose power is at most `most`, where the power rises."""
    while low < high:
        middle: Value = (cython.cast(Wide, low) + high + 1) >> 1
        if power(middle, exponent) <= most:
            low = middle
        else:
            high = middle - 1
    return low


@cython.final
@cython.cclass
class Power(Propagator):
    base: Var
    exponent: Var
    result: Var

    def __init__(self, store: Store, base: Var, exponent: Var, result: Var) -> None:
        Propagator.__init__(self, store, CHEAP)
        self.base, self.exponent, self.result = base, exponent, result
        for x in (base, exponent, result):
            store.watch_bounds(x, self.id, NO_TAG)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def propagate(self, store: Store) -> cython.bint:
        base, exponent, result = self.base, self.exponent, self.result
        low = store.lb(exponent)
        if store.is_fixed(base) and store.is_fixed(exponent):
            store.because_fixed(base)
            store.because_fixed(exponent)
            return store.fix(result, power(store.lb(base), low), store.reason(self.id))
        if store.is_creeping:
            return True
        if store.is_fixed(exponent) and low > 0:
            if low & 1:
                return self.follow(store, base, result) and self.follow(store, base ^ 1, result ^ 1)
            return self.propagate_even(store)
        if store.lb(base) < 1 or low < 0:
            return True
        return self.propagate_positive(store)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def follow(self, store: Store, base: Var, result: Var) -> cython.bint:
        """Where the power rises with the base: raise the result, and cap the base."""
        exponent = store.lb(self.exponent)
        least = power(store.lb(base), exponent)
        if least > store.lb(result):
            store.because_fixed(self.exponent)
            store.because_lb(base)
            if not store.set_lb(result, least, store.reason(self.id)):
                return False
        return self.cap_base(store, base, store.lb(base), result)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def cap_base(self, store: Store, base: Var, low: Value, result: Var) -> cython.bint:
        exponent = store.lb(self.exponent)
        if store.ub(base) <= low or power(store.ub(base), exponent) <= store.ub(result):
            return True
        most = greatest_root(low, store.ub(base), exponent, store.ub(result))
        store.because_fixed(self.exponent)
        store.because_ub(result)
        return store.set_ub(base, most, store.reason(self.id))

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def propagate_even(self, store: Store) -> cython.bint:
        base, result, exponent = self.base, self.result, store.lb(self.exponent)
        if store.ub(base) < -store.lb(base):
            base ^= 1
        most = power(store.ub(base), exponent)
        if most < store.ub(result):
            store.because_fixed(self.exponent)
            store.because_ub(base)
            store.because_at_least(base, -store.ub(base))
            if not store.set_ub(result, most, store.reason(self.id)):
                return False
        if store.lb(result) < 0:
            store.because_fixed(self.exponent)
            return store.set_lb(result, 0, store.reason(self.id))
        if store.lb(base) < 0:
            return self.cap_base(store, base, 0, result) and self.cap_base(
                store, base ^ 1, 0, result
            )
        if power(store.lb(base), exponent) < store.lb(result):
            root = greatest_root(store.lb(base), store.ub(base), exponent, store.lb(result) - 1)
            store.because_fixed(self.exponent)
            store.because_at_least(base, 0)
            store.because_lb(result)
            return store.set_lb(base, root + 1, store.reason(self.id))
        return self.follow(store, base, result)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def propagate_positive(self, store: Store) -> cython.bint:
        base, exponent, result = self.base, self.exponent, self.result
        store.because_lb(base)
        store.because_lb(exponent)
        least = power(store.lb(base), store.lb(exponent))
        if not store.set_lb(result, least, store.reason(self.id)):
            return False
        store.because_at_least(base, 1)
        store.because_ub(base)
        store.because_ub(exponent)
        most = power(store.ub(base), store.ub(exponent))
        if not store.set_ub(result, most, store.reason(self.id)):
            return False
        if store.lb(base) == 1:
            return True
        highest = store.lb(exponent)
        while power(store.lb(base), highest + 1) <= store.ub(result):
            highest += 1
        store.because_lb(base)
        store.because_ub(result)
        return store.set_ub(exponent, highest, store.reason(self.id))

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def describe(
        self, store: Store, x: Var, payload: cython.int, rule: cython.pointer[Rule]
    ) -> cython.bint:
        """Only squares: higher powers have too few values within 64 bits to creep for long."""
        base: Var = self.base ^ (store.lb(self.base) < 0)
        is_result: cython.bint = x >> 1 == self.result >> 1
        side: cython.int = x ^ (self.result if is_result else base)
        store.because_fixed(self.exponent)
        store.because_at_least(base, 0)
        start_rule(rule, SQUARE if is_result else ROOT, -1 if side else 1, 0)
        add_input(rule, 1, (base if is_result else self.result) ^ (side & 1))
        is_square: cython.bint = store.is_fixed(self.exponent) and store.lb(self.exponent) == 2
        return is_square and side <= 1 and store.lb(base) >= 0
