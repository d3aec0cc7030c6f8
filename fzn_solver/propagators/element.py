# cython: infer_types=True
"""xs[index - base] = result."""

import cython
from cython.cimports.fzn_solver.engine.base import (
    LIMIT,
    Value,
    Var,
    Word,
    at_least,
    lowest_bit,
    not_equal,
    vector,
)
from cython.cimports.fzn_solver.engine.domains import FILTER_STEPS
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.rules import LEAST, SUM, Rule, add_input, start_rule
from cython.cimports.fzn_solver.engine.store import CHEAP, NO_TAG, Store

RAISED = cython.declare(cython.int, -1)
LOWERED = cython.declare(cython.int, -2)


@cython.final
@cython.cclass
class Element(Propagator):
    """The index lies within the array. A payload is RAISED, LOWERED, or a value minus `origin`.

    Filters bounds, and single values once a side is fixed. With `is_domain_consistent`, for a
    result of at most 64 values' width, it filters every value.
    """

    index: Var
    result: Var
    base: Value
    origin: Value
    is_domain_consistent: cython.bint
    xs: vector[Var]
    # The places of the xs that gave the result's bounds last.
    least_place: Value
    most_place: Value

    def __init__(
        self,
        store: Store,
        xs: list[int],
        index: Var,
        base: Value,
        result: Var,
        is_domain_consistent: cython.bint,
    ) -> None:
        Propagator.__init__(self, store, CHEAP)
        self.xs, self.index, self.base, self.result = xs, index, base, result
        self.origin = store.lb(result)
        self.is_domain_consistent = is_domain_consistent
        store.watch_domain(index, self.id, self.xs.size())
        store.watch_domain(result, self.id, NO_TAG)
        for i in range(self.xs.size()):
            if store.contains(index, base + i):
                store.watch_domain(self.xs[i], self.id, i)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def notify(self, store: Store, tag: cython.int) -> cython.bint:
        """The tag after the last x is the index's."""
        store.tick(FILTER_STEPS, 4)
        is_x: cython.bint = tag < cython.cast(cython.int, self.xs.size())
        if is_x and not store.contains(self.index, self.base + tag):
            return False
        if self.is_domain_consistent or store.is_fixed(self.index):
            return True
        return (
            (is_x and are_disjoint(store, self.xs[tag], self.result))
            or not self.supports(store, self.least_place, 0)
            or not self.supports(store, self.most_place, 1)
        )

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def supports(self, store: Store, place: Value, side: cython.int) -> cython.bint:
        is_low_enough: cython.bint = store.lb(self.xs[place] ^ side) <= store.lb(self.result ^ side)
        return is_low_enough and store.contains(self.index, self.base + place)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def propagate(self, store: Store) -> cython.bint:
        index, result = self.index, self.result
        if store.is_fixed(index):
            chosen = self.xs[store.lb(index) - self.base]
            return self.copy(store, chosen, result) and self.copy(store, result, chosen)
        least: Value = LIMIT
        most: Value = -LIMIT
        possible: Word = store.window(result, self.origin) if self.is_domain_consistent else 0
        supported: Word = 0
        value = store.lb(index)
        while value <= store.ub(index):
            store.tick(FILTER_STEPS, 3)
            x = self.xs[value - self.base]
            common = store.window(x, self.origin) & possible if possible else 0
            if not common and (possible or are_disjoint(store, x, result)):
                self.explain_apart(store, x)
                if not store.remove(index, value, store.reason(self.id)):
                    return False
            else:
                if store.lb(x) < least:
                    least, self.least_place = store.lb(x), value - self.base
                if store.ub(x) > most:
                    most, self.most_place = store.ub(x), value - self.base
                supported |= common
            value = store.next_value(index, value)
        if not (
            store.set_lb(result, least, self.lazy(RAISED))
            and store.set_ub(result, most, self.lazy(LOWERED))
        ):
            return False
        unsupported: Word = possible & ~supported
        while unsupported:
            bit = lowest_bit(unsupported)
            unsupported &= unsupported - 1
            if not store.remove(result, self.origin + bit, self.lazy(bit)):
                return False
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def explain_apart(self, store: Store, x: Var) -> cython.void:
        """Give the premises for x's having no value in common with the result."""
        result = self.result
        if store.lb(x) > store.ub(result):
            store.because_lb(x)
            store.because_at_most(result, store.lb(x) - 1)
        elif store.ub(x) < store.lb(result):
            store.because_ub(x)
            store.because_at_least(result, store.ub(x) + 1)
        elif store.is_fixed(x):
            store.because_fixed(x)
            store.because_not_equal(result, store.lb(x))
        elif store.is_fixed(result):
            store.because_fixed(result)
            store.because_not_equal(x, store.lb(result))
        elif store.explaining:
            store.because_domain(result)
            value = store.lb(result)
            while value <= store.ub(result):
                store.because_not_equal(x, value)
                value = store.next_value(result, value)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def copy(self, store: Store, source: Var, target: Var) -> cython.bint:
        """Give the target the domain of the source, now that they are known to be equal."""
        if store.is_fixed(source) and not store.is_fixed(target):
            store.because_fixed(self.index)
            store.because_fixed(source)
            return store.fix(target, store.lb(source), store.reason(self.id))
        for side in range(2):
            if store.lb(source ^ side) > store.lb(target ^ side):
                store.because_fixed(self.index)
                store.because_lb(source ^ side)
                if not store.set_lb(target ^ side, store.lb(source ^ side), store.reason(self.id)):
                    return False
        if not store.may_have_holes(source) or store.size(target) > 1024:
            return True
        start = store.lb(target)
        while start <= store.ub(target):
            store.tick(FILTER_STEPS, 4)
            start = min(start, LIMIT - 63)
            missing: Word = store.window(target, start) & ~store.window(source, start)
            while missing:
                value = start + lowest_bit(missing)
                missing &= missing - 1
                store.because_fixed(self.index)
                store.because_not_equal(source, value)
                if not store.remove(target, value, store.reason(self.id)):
                    return False
            start = store.next_value(target, start + 63)
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def explain(self, store: Store, payload: cython.int) -> cython.void:
        """Each x is either unfit or not chosen; take whichever was known first."""
        store.tick(FILTER_STEPS, 4 * self.xs.size())
        side: cython.int = payload == LOWERED
        wanted = store.wanted_lb(self.result ^ side)
        for i in range(self.xs.size()):
            x = self.xs[i] ^ side
            unfit = at_least(x, wanted) if payload < 0 else not_equal(x, self.origin + payload)
            unchosen = not_equal(self.index, self.base + i)
            store.because(unfit if store.position(unfit) <= store.position(unchosen) else unchosen)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def describe(
        self, store: Store, x: Var, payload: cython.int, rule: cython.pointer[Rule]
    ) -> cython.bint:
        store.because_domain(self.index)
        place = store.lb(self.index)
        start_rule(rule, SUM if store.is_fixed(self.index) else LEAST, 1, 0)
        if x >> 1 != self.result >> 1:
            side: cython.int = x ^ self.xs[place - self.base]
            add_input(rule, 1, self.result ^ (side & 1))
            return side <= 1 and store.is_fixed(self.index)
        while place <= store.ub(self.index):
            add_input(rule, 1, self.xs[place - self.base] ^ x ^ self.result)
            place = store.next_value(self.index, place)
        return True


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def are_disjoint(store: Store, x: Var, y: Var) -> cython.bint:
    """As far as their bounds show, or the value of a fixed one."""
    if store.lb(x) > store.ub(y) or store.ub(x) < store.lb(y):
        return True
    if store.is_fixed(x):
        return not store.contains(y, store.lb(x))
    return store.is_fixed(y) and not store.contains(x, store.lb(y))
