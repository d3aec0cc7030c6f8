# cython: infer_types=True
"""condition -> sum(weight * x) <= constant, in 128-bit arithmetic."""

import cython
from cython.cimports.fzn_solver.engine.base import Literal, Value, Var, Wide, vector
from cython.cimports.fzn_solver.engine.domains import FILTER_STEPS
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.rules import SUM, Rule, add_input, start_rule
from cython.cimports.fzn_solver.engine.store import CHEAP, NO_TAG, Store


@cython.final
@cython.cclass
class WideLinearLessEqual(Propagator):
    """Weights are positive. A payload is the place of the pruned term, or -1 for the condition."""

    condition: Literal
    constant: Wide
    weights: vector[Wide]
    xs: vector[Var]

    def __init__(
        self, store: Store, condition: Literal, terms: list[tuple[int, int]], constant: Wide
    ) -> None:
        Propagator.__init__(self, store, CHEAP)
        self.condition, self.constant = condition, constant
        store.watch_lb(condition, self.id, NO_TAG)
        for weight, x in terms:
            self.weights.push_back(weight)
            self.xs.push_back(x)
            store.watch_lb(x, self.id, NO_TAG)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def propagate(self, store: Store) -> cython.bint:
        store.tick(FILTER_STEPS, 4 * self.xs.size())
        slack: Wide = self.constant
        for i in range(self.xs.size()):
            slack -= self.weights[i] * store.lb(self.xs[i])
        if slack < 0:
            return store.set_true(self.condition ^ 1, self.lazy(-1))
        if store.is_true(self.condition) and not store.is_creeping:
            for i in range(self.xs.size()):
                high: Wide = store.lb(self.xs[i]) + slack // self.weights[i]
                if high < store.ub(self.xs[i]):
                    store.set_ub(self.xs[i], cython.cast(Value, high), self.lazy(i))
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def explain(self, store: Store, payload: cython.int) -> cython.void:
        if payload >= 0:
            store.because_true(self.condition)
        for i in range(self.xs.size()):
            if i != payload:
                store.because_at_least(self.xs[i], store.lb_then(self.xs[i]))

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def describe(
        self, store: Store, x: Var, payload: cython.int, rule: cython.pointer[Rule]
    ) -> cython.bint:
        store.because_true(self.condition)
        start_rule(rule, SUM, self.weights[payload], -self.constant)
        for i in range(self.xs.size()):
            if i != payload:
                add_input(rule, self.weights[i], self.xs[i])
        return x == self.xs[payload] ^ 1
