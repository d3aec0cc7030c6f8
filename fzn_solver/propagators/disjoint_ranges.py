# cython: infer_types=True
"""nvalue's lower bound: variables whose ranges do not meet take different values."""

import cython
from cython.cimports.fzn_solver.engine.base import Value, Var, vector
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.sorting import sort_by_key
from cython.cimports.fzn_solver.engine.store import MODERATE, NO_TAG, Store
from cython.cimports.fzn_solver.propagators.throttle import Throttle, reward, should_skip


@cython.final
@cython.cclass
class DisjointRanges(Propagator):
    xs: vector[Var]
    total: Var
    throttle: Throttle
    highs: vector[Value]
    by_high: vector[cython.int]
    chosen: vector[Var]

    def __init__(self, store: Store, xs: list[int], total: Var) -> None:
        Propagator.__init__(self, store, MODERATE)
        self.xs, self.total = xs, total
        self.highs.resize(len(xs))
        self.by_high = list(range(len(xs)))
        for x in xs:
            store.watch_bounds(x, self.id, NO_TAG)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def propagate(self, store: Store) -> cython.bint:
        if should_skip(cython.address(self.throttle), store):
            return True
        for i in range(self.xs.size()):
            self.highs[i] = store.ub(self.xs[i])
        sort_by_key(self.by_high.data(), self.by_high.size(), self.highs.data())
        self.chosen.clear()
        for rank in range(self.xs.size()):
            x = self.xs[self.by_high[rank]]
            if self.chosen.empty() or store.lb(x) > store.ub(self.chosen.back()):
                self.chosen.push_back(x)
        count: Value = min(cython.cast(Value, self.chosen.size()), store.ub(self.total) + 1)
        if count <= store.lb(self.total):
            return True
        reward(cython.address(self.throttle))
        for i in range(1, count):
            store.because_ub(self.chosen[i - 1])
            store.because_at_least(self.chosen[i], store.ub(self.chosen[i - 1]) + 1)
        return store.set_lb(self.total, count, store.reason(self.id))
