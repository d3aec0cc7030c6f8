# cython: infer_types=True
"""condition -> x != y + offset."""

import cython
from cython.cimports.fzn_solver.engine.base import Literal, Value, Var
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.store import IMMEDIATE, NO_TAG, Store


@cython.final
@cython.cclass
class NotEqual(Propagator):
    condition: Literal
    x: Var
    y: Var
    offset: Value

    def __init__(self, store: Store, condition: Literal, x: Var, y: Var, offset: Value) -> None:
        Propagator.__init__(self, store, IMMEDIATE)
        self.condition, self.x, self.y, self.offset = condition, x, y, offset
        store.watch_lb(condition, self.id, NO_TAG)
        store.watch_fix(x, self.id, NO_TAG)
        store.watch_fix(y, self.id, NO_TAG)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def propagate(self, store: Store) -> cython.bint:
        if store.is_fixed(self.x):
            return self.exclude(store, self.x, self.y, store.lb(self.x) - self.offset)
        if store.is_fixed(self.y):
            return self.exclude(store, self.y, self.x, store.lb(self.y) + self.offset)
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def exclude(self, store: Store, fixed: Var, other: Var, value: Value) -> cython.bint:
        if not store.contains(other, value):
            return True
        if store.is_true(self.condition):
            store.because_true(self.condition)
            store.because_fixed(fixed)
            return store.remove(other, value, store.reason(self.id))
        if store.is_false(self.condition) or not store.is_fixed(other):
            return True
        store.because_fixed(fixed)
        store.because_fixed(other)
        return store.set_true(self.condition ^ 1, store.reason(self.id))
