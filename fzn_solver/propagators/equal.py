# cython: infer_types=True
"""condition -> y = scale * x + offset, with domain consistency unless y is very wide."""

import cython
from cython.cimports.fzn_solver.engine.base import Literal, Value, Var, Word, ceil_div, floor_div
from cython.cimports.fzn_solver.engine.domains import FILTER_STEPS
from cython.cimports.fzn_solver.engine.holes import hole_from
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.rules import SUM, Rule, add_input, start_rule
from cython.cimports.fzn_solver.engine.store import IMMEDIATE, NO_TAG, Store

WIDEST_WITH_HOLES = cython.declare(Value, 8192)
#: In a wider domain it is quicker to go from hole to hole than from value to value.
WIDEST_TO_WALK = cython.declare(Value, 8)


@cython.final
@cython.cclass
class Equal(Propagator):
    """The scale is positive. A payload's low bit negates both variables; 2 means x was pruned."""

    condition: Literal
    x: Var
    y: Var
    scale: Value
    offset: Value
    is_bounds_only: cython.bint

    def __init__(
        self, store: Store, condition: Literal, x: Var, scale: Value, offset: Value, y: Var
    ) -> None:
        Propagator.__init__(self, store, IMMEDIATE)
        self.condition, self.x, self.y, self.scale, self.offset = condition, x, y, scale, offset
        # Else each branch that narrows y would have to remove all that lies between multiples.
        self.is_bounds_only = scale > 1 and store.ub(y) - store.lb(y) > WIDEST_WITH_HOLES
        store.watch_lb(condition, self.id, NO_TAG)
        store.watch_domain(x, self.id, NO_TAG)
        store.watch_domain(y, self.id, NO_TAG)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def propagate(self, store: Store) -> cython.bint:
        if store.is_false(self.condition):
            return True
        if not store.is_true(self.condition):
            return self.check(store)
        if store.is_fixed(self.x) and not store.is_fixed(self.y):
            store.because_true(self.condition)
            store.because_fixed(self.x)
            return store.fix(self.y, self.image(store.lb(self.x)), store.reason(self.id))
        if store.is_fixed(self.y) and not store.is_fixed(self.x) and self.scale == 1:
            store.because_true(self.condition)
            store.because_fixed(self.y)
            return store.fix(self.x, store.lb(self.y) - self.offset, store.reason(self.id))
        if not (self.share_bounds(store, 0) and self.share_bounds(store, 1)):
            return False
        if self.is_bounds_only:
            return True
        if self.scale == 1 and not (has_holes(store, self.x) or has_holes(store, self.y)):
            return True
        # One pass may leave x far wider than y, when a bound of y has jumped a gap.
        width = max(store.ub(self.x) - store.lb(self.x), store.ub(self.y) - store.lb(self.y))
        if width > WIDEST_WITH_HOLES:
            return True
        if self.scale == 1 and width > WIDEST_TO_WALK:
            return self.copy_holes(store, self.y, self.x, -self.offset) and self.copy_holes(
                store, self.x, self.y, self.offset
            )
        return self.share_holes(store)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def image(self, value: Value) -> Value:
        return self.scale * value + self.offset

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def share_bounds(self, store: Store, side: cython.int) -> cython.bint:
        x, y = self.x ^ side, self.y ^ side
        offset = -self.offset if side else self.offset
        implied = self.scale * store.lb(x) + offset
        if implied >= store.lb(y):
            return store.set_lb(y, implied, self.lazy(side))
        return store.set_lb(x, ceil_div(store.lb(y) - offset, self.scale), self.lazy(2 + side))

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def explain(self, store: Store, payload: cython.int) -> cython.void:
        side = payload & 1
        x, y = self.x ^ side, self.y ^ side
        offset = -self.offset if side else self.offset
        store.because_true(self.condition)
        if payload < 2:
            store.because_at_least(x, ceil_div(store.wanted_lb(y) - offset, self.scale))
        else:
            store.because_at_least(y, self.scale * (store.wanted_lb(x) - 1) + offset + 1)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def describe(
        self, store: Store, x: Var, payload: cython.int, rule: cython.pointer[Rule]
    ) -> cython.bint:
        store.because_true(self.condition)
        is_image: cython.bint = x >> 1 == self.y >> 1
        side: cython.int = x ^ (self.y if is_image else self.x)
        offset = -self.offset if side else self.offset
        if is_image:
            start_rule(rule, SUM, 1, offset)
            add_input(rule, self.scale, self.x ^ side)
        else:
            start_rule(rule, SUM, self.scale, -offset)
            add_input(rule, 1, self.y ^ (side & 1))
        return side <= 1 and store.is_true(self.condition)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def copy_holes(self, store: Store, source: Var, target: Var, shift: Value) -> cython.bint:
        """The target is the source plus the shift."""
        if not store.may_have_holes(source):
            return True
        if source & 1:
            source, target, shift = source ^ 1, target ^ 1, -shift
        holes = cython.address(store.integers[source >> 1].holes)
        value = store.lb(source)
        while value < store.ub(source):
            value = hole_from(holes, max(value, store.lb(source)), store.ub(source))
            if value > store.ub(source):
                break
            if store.contains(target, value + shift):
                store.because_true(self.condition)
                store.because_not_equal(source, value)
                if not store.remove(target, value + shift, store.reason(self.id)):
                    return False
            value = store.next_value(target, value + shift) - shift
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def share_holes(self, store: Store) -> cython.bint:
        x, y = self.x, self.y
        store.tick(FILTER_STEPS, store.ub(x) - store.lb(x))
        value = store.lb(x)
        while value <= store.ub(x):
            if not store.contains(y, self.image(value)):
                store.because_true(self.condition)
                store.because_not_equal(y, self.image(value))
                if not store.remove(x, value, store.reason(self.id)):
                    return False
            value = store.next_value(x, value)
        if store.size(x) == store.size(y):
            return True
        value = store.lb(y)
        while value <= store.ub(y):
            source = floor_div(value - self.offset, self.scale)
            if self.image(source) != value or not store.contains(x, source):
                store.because_true(self.condition)
                if self.image(source) == value:
                    store.because_not_equal(x, source)
                if not store.remove(y, value, store.reason(self.id)):
                    return False
            value = store.next_value(y, value)
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def check(self, store: Store) -> cython.bint:
        """Falsify the open condition if the two sides cannot meet."""
        x, y = self.x, self.y
        low, high = self.image(store.lb(x)), self.image(store.ub(x))
        if low == high:
            if store.contains(y, low):
                return True
            store.because_fixed(x)
            store.because_not_equal(y, low)
        elif store.is_fixed(y) and self.scale == 1:
            if store.contains(x, store.lb(y) - self.offset):
                return True
            store.because_fixed(y)
            store.because_not_equal(x, store.lb(y) - self.offset)
        elif low > store.ub(y):
            store.because_lb(x)
            store.because_at_most(y, low - 1)
        elif high < store.lb(y):
            store.because_ub(x)
            store.because_at_least(y, high + 1)
        else:
            return True
        return store.set_true(self.condition ^ 1, store.reason(self.id))


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def has_holes(store: Store, x: Var) -> cython.bint:
    """`may_have_holes` stays true once there has been one. Counting beats walking the values."""
    return store.may_have_holes(x) and store.size(x) <= cython.cast(Word, store.ub(x)) - store.lb(x)
