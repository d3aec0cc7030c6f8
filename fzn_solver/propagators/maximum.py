# cython: infer_types=True
"""top <= max(xs). With `top >= x` for each x, posted as differences, that is a maximum."""

import cython
from cython.cimports.fzn_solver.engine.base import LIMIT, Value, Var, vector
from cython.cimports.fzn_solver.engine.domains import FILTER_STEPS
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.rules import LEAST, SUM, Rule, add_input, start_rule
from cython.cimports.fzn_solver.engine.store import CHEAP, Store


@cython.final
@cython.cclass
class AtMostMaximum(Propagator):
    """A payload is the place of the x that was raised, or -1 for the top."""

    top: Var
    xs: vector[Var]
    # While one x reaches the top's upper bound and another its lower, nothing follows.
    highest: cython.int
    runner_up: cython.int

    def __init__(self, store: Store, top: Var, xs: list[int]) -> None:
        """There are at least two xs."""
        Propagator.__init__(self, store, CHEAP)
        self.top, self.xs, self.runner_up = top, xs, 1
        store.watch_lb(top, self.id, 0)
        for x in xs:
            store.watch_ub(x, self.id, 0)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def notify(self, store: Store, tag: cython.int) -> cython.bint:
        return store.ub(self.xs[self.highest]) < store.ub(self.top) or store.ub(
            self.xs[self.runner_up]
        ) < store.lb(self.top)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def propagate(self, store: Store) -> cython.bint:
        store.tick(FILTER_STEPS, self.xs.size())
        first: Value = -LIMIT - 1
        second: Value = -LIMIT - 1
        highest, runner_up = 0, 0
        for i in range(self.xs.size()):
            high = store.ub(self.xs[i])
            if high > first:
                second, runner_up = first, highest
                first, highest = high, i
            elif high > second:
                second, runner_up = high, i
        self.highest, self.runner_up = highest, runner_up
        if not store.set_ub(self.top, first, self.lazy(-1)):
            return False
        low = store.lb(self.top)
        return second >= low or store.set_lb(self.xs[highest], low, self.lazy(highest))

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def explain(self, store: Store, payload: cython.int) -> cython.void:
        if payload < 0:
            ceiling = store.wanted_ub(self.top)
        else:
            ceiling = store.wanted_lb(self.xs[payload]) - 1
            for i in range(self.xs.size()):
                if i != payload:
                    ceiling = max(ceiling, store.ub_then(self.xs[i]))
            store.because_at_least(self.top, ceiling + 1)
        for i in range(self.xs.size()):
            if i != payload:
                store.because_at_most(self.xs[i], ceiling)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def describe(
        self, store: Store, x: Var, payload: cython.int, rule: cython.pointer[Rule]
    ) -> cython.bint:
        if payload < 0:
            start_rule(rule, LEAST, 1, 0)
            for i in range(self.xs.size()):
                add_input(rule, 1, self.xs[i] ^ 1)
            return x == self.top ^ 1
        ceiling: Value = -LIMIT
        for i in range(self.xs.size()):
            if i != payload:
                ceiling = max(ceiling, store.ub(self.xs[i]))
        for i in range(self.xs.size()):
            if i != payload:
                store.because_at_most(self.xs[i], ceiling)
        store.because_at_least(self.top, ceiling + 1)
        start_rule(rule, SUM, 1, 0)
        add_input(rule, 1, self.top)
        return x == self.xs[payload]
