# cython: infer_types=True
"""x * y = z, on the bounds. Negated handles reduce every sign case to y >= 0."""

import cython
from cython.cimports.fzn_solver.engine.base import Value, Var, Wide, floor_div, saturate
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.rules import SUM, Rule, add_input, start_rule
from cython.cimports.fzn_solver.engine.store import CHEAP, NO_TAG, Store


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def product(a: Wide, b: Wide) -> Value:
    return saturate(a * b)


@cython.final
@cython.cclass
class Times(Propagator):
    x: Var
    y: Var
    z: Var

    def __init__(self, store: Store, x: Var, y: Var, z: Var) -> None:
        Propagator.__init__(self, store, CHEAP)
        self.x, self.y, self.z = x, y, z
        for variable in (x, y, z):
            store.watch_bounds(variable, self.id, NO_TAG)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def propagate(self, store: Store) -> cython.bint:
        x, y, z = self.x, self.y, self.z
        if store.is_creeping and not (store.is_fixed(x) or store.is_fixed(y)):
            return True
        return (
            self.raise_product(store, x, y, z)
            and self.raise_product(store, x ^ 1, y, z ^ 1)
            and self.bound_factor(store, x, y, z)
            and self.bound_factor(store, y, x, z)
        )

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def raise_product(self, store: Store, x: Var, y: Var, z: Var) -> cython.bint:
        if store.lb(y) < 0 < store.ub(y):
            x, y = y, x
        if store.lb(y) < 0 and store.ub(y) <= 0:
            x, y = x ^ 1, y ^ 1
        x_low, y_low = store.lb(x), store.lb(y)
        least = product(x_low, y_low if x_low >= 0 else store.ub(y))
        if y_low < 0:
            least = min(least, product(store.ub(x), y_low))
        if least <= store.lb(z):
            return True
        if y_low < 0:
            store.because_ub(x)
        if x_low < 0:
            store.because_ub(y)
        store.because_at_least(x, 0 if least == 0 and x_low > 0 else x_low)
        store.because_at_least(y, y_low if least > 0 else min(y_low, 0))
        return store.set_lb(z, least, store.reason(self.id))

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def bound_factor(self, store: Store, x: Var, y: Var, z: Var) -> cython.bint:
        if store.lb(y) < 0:
            y, z = y ^ 1, z ^ 1
        if store.lb(y) >= 0:
            return self.cap_factor(store, x, y, z) and self.cap_factor(store, x ^ 1, y, z ^ 1)
        if store.lb(z) <= 0 <= store.ub(z):
            return True
        # Neither factor is 0, so neither is larger than the product.
        if store.lb(z) < 0:
            z ^= 1
        store.because_at_least(z, 1)
        store.because_ub(z)
        reason = store.reason(self.id)
        high = store.ub(z)
        return store.set_ub(x, high, reason) and store.set_lb(x, -high, reason)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def cap_factor(self, store: Store, x: Var, y: Var, z: Var) -> cython.bint:
        high = store.ub(z)
        divisor = store.lb(y) if high >= 0 else store.ub(y)
        if divisor == 0 or product(store.ub(x), divisor) <= high:
            return True
        most = floor_div(high, divisor)
        store.because_at_most(z, max(high, product(most + 1, divisor) - 1))
        if high >= 0:
            store.because_lb(y)
        else:
            store.because_at_least(y, 0)
            store.because_ub(y)
        return store.set_ub(x, most, store.reason(self.id))

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def describe(
        self, store: Store, x: Var, payload: cython.int, rule: cython.pointer[Rule]
    ) -> cython.bint:
        """One factor moves, and a bound of the other is its coefficient."""
        moving, other, z = self.x, self.y, self.z
        is_product: cython.bint = x >> 1 == z >> 1
        if (store.size(other) > store.size(moving)) if is_product else (x >> 1 == other >> 1):
            moving, other = other, moving
        if store.lb(other) < 0:
            other, z = other ^ 1, z ^ 1
        side: cython.int = x ^ (z if is_product else moving)
        if store.lb(other) < 0 or side > 1:
            return False
        moving, z = moving ^ side, z ^ side
        least: Value = 0 if is_product else 1
        source = moving if is_product else z
        is_positive: cython.bint = store.lb(source) >= least
        if is_positive:
            store.because_at_least(source, least)
        if is_positive == is_product:
            store.because_lb(other)
            coefficient = store.lb(other)
        else:
            store.because_at_least(other, 0)
            store.because_ub(other)
            coefficient = store.ub(other)
        start_rule(rule, SUM, 1 if is_product else coefficient, 0)
        add_input(rule, coefficient if is_product else 1, source)
        if not is_positive:
            rule.ceiling = 0
        return coefficient > 0
