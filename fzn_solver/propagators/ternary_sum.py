# cython: infer_types=True
"""Removes the unsupported values of a * x + b * y + c * z = constant."""

import cython
from cython.cimports.fzn_solver.engine.base import Value, Var, vector
from cython.cimports.fzn_solver.engine.domains import FILTER_STEPS
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.store import MODERATE, NO_TAG, Store


@cython.final
@cython.cclass
class TernarySum(Propagator):
    """Each value looks for a support along the smaller of the other two domains."""

    constant: Value
    weights: vector[Value]
    xs: vector[Var]
    # The root's domains, for the two smallest variables. They are what a reason walks.
    values: vector[vector[Value]]

    def __init__(self, store: Store, terms: list[tuple[int, int]], constant: Value) -> None:
        Propagator.__init__(self, store, MODERATE)
        self.constant = constant
        self.values.resize(2)
        for _, weight, x in sorted([(store.size(x), weight, x) for weight, x in terms]):
            self.weights.push_back(weight)
            self.xs.push_back(x)
            store.watch_domain(x, self.id, NO_TAG)
        for i in range(2):
            value = store.lb(self.xs[i])
            while value <= store.ub(self.xs[i]):
                self.values[i].push_back(value)
                value = store.next_value(self.xs[i], value)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def propagate(self, store: Store) -> cython.bint:
        return (
            self.prune(store, 0, 1, 2) and self.prune(store, 1, 0, 2) and self.prune(store, 2, 0, 1)
        )

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def prune(
        self, store: Store, target: cython.int, walked: cython.int, solved: cython.int
    ) -> cython.bint:
        x = self.xs[target]
        if store.ub(x) - store.lb(x) > 1 << 16:
            return True
        value = store.lb(x)
        while value <= store.ub(x):
            if store.must_stop():
                return True
            rest = self.constant - self.weights[target] * value
            if not self.has_support(store, rest, walked, solved):
                if store.explaining:
                    self.explain_no_support(store, rest, walked, solved)
                if not store.remove(x, value, store.reason(self.id)):
                    return False
            value = store.next_value(x, value)
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def has_support(
        self, store: Store, rest: Value, walked: cython.int, solved: cython.int
    ) -> cython.bint:
        y, z = self.xs[walked], self.xs[solved]
        step, weight = self.weights[walked], self.weights[solved]
        value = store.next_value(y, (rest - weight * store.ub(z)) // step - 1)
        while value <= store.ub(y):
            store.tick(FILTER_STEPS, 3)
            left = rest - step * value
            if left < weight * store.lb(z):
                return False
            if weight == 1:
                if store.contains(z, left):
                    return True
            elif left % weight == 0 and store.contains(z, left // weight):
                return True
            value = store.next_value(y, value)
        return False

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def explain_no_support(
        self, store: Store, rest: Value, walked: cython.int, solved: cython.int
    ) -> cython.void:
        store.tick(FILTER_STEPS, 2 * self.values[walked].size())
        for i in range(self.values[walked].size()):
            value = self.values[walked][i]
            left = rest - self.weights[walked] * value
            if left % self.weights[solved]:
                continue
            partner = left // self.weights[solved]
            if store.contains(self.xs[solved], partner):
                store.because_not_equal(self.xs[walked], value)
            else:
                store.because_not_equal(self.xs[solved], partner)
