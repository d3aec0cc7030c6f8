# cython: infer_types=True
"""condition -> sum(weight * x) != constant."""

import cython
from cython.cimports.fzn_solver.engine.base import Literal, Value, Var, Wide, vector
from cython.cimports.fzn_solver.engine.domains import FILTER_STEPS
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.store import CHEAP, Store


@cython.final
@cython.cclass
class LinearNotEqual(Propagator):
    """A payload is the place of the pruned term, or -1 for the condition."""

    condition: Literal
    constant: Wide
    weights: vector[Wide]
    xs: vector[Var]
    # Two terms that were open last time: while they still are, there is nothing to do.
    witness: cython.int
    other_witness: cython.int

    def __init__(
        self, store: Store, condition: Literal, terms: list[tuple[int, int]], constant: Wide
    ) -> None:
        Propagator.__init__(self, store, CHEAP)
        self.condition, self.constant, self.other_witness = condition, constant, 1
        store.watch_lb(condition, self.id, 0)
        for weight, x in terms:
            self.weights.push_back(weight)
            self.xs.push_back(x)
            store.watch_fix(x, self.id, 0)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def notify(self, store: Store, tag: cython.int) -> cython.bint:
        return not store.is_false(self.condition) and (
            store.is_fixed(self.xs[self.witness]) or store.is_fixed(self.xs[self.other_witness])
        )

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def propagate(self, store: Store) -> cython.bint:
        store.tick(FILTER_STEPS, self.xs.size() // 2)
        rest: Wide = self.constant
        last_open: cython.long = -1
        for i in range(self.xs.size()):
            if store.is_fixed(self.xs[i]):
                rest -= self.weights[i] * store.lb(self.xs[i])
            elif last_open < 0:
                last_open = i
            else:
                self.witness, self.other_witness = last_open, i
                return True
        if last_open < 0:
            return rest != 0 or store.set_true(self.condition ^ 1, self.lazy(-1))
        x, weight = self.xs[last_open], self.weights[last_open]
        if not store.is_true(self.condition):
            return True
        if weight != 1:
            if rest % weight:
                return True
            rest //= weight
        return not store.lb(x) <= rest <= store.ub(x) or store.remove(
            x, cython.cast(Value, rest), self.lazy(last_open)
        )

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def explain(self, store: Store, payload: cython.int) -> cython.void:
        if payload >= 0:
            store.because_true(self.condition)
        for i in range(self.xs.size()):
            if i != payload:
                store.because_fixed(self.xs[i])
