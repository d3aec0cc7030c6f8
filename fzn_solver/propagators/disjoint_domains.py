# cython: infer_types=True
"""nvalue's lower bound among holes: variables that share no value take different ones."""

import cython
from cython.cimports.fzn_solver.engine.base import Value, Var, Word, vector
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.sorting import sort_by_key
from cython.cimports.fzn_solver.engine.store import COSTLY, NO_TAG, Store
from cython.cimports.fzn_solver.propagators.throttle import Throttle, reward, should_skip


@cython.final
@cython.cclass
class DisjointDomains(Propagator):
    """Picks greedily, smallest domain first. All values lie in `low..high`, within +-2**61."""

    xs: vector[Var]
    total: Var
    low: Value
    throttle: Throttle
    sizes: vector[Value]
    by_size: vector[cython.int]
    taken: vector[Word]
    chosen: vector[Var]

    def __init__(self, store: Store, xs: list[int], total: Var, low: int, high: int) -> None:
        Propagator.__init__(self, store, COSTLY)
        self.xs, self.total, self.low = xs, total, low
        self.sizes.resize(len(xs))
        self.by_size = list(range(len(xs)))
        self.taken.resize((high - low) // 64 + 1)
        for x in xs:
            store.watch_domain(x, self.id, NO_TAG)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def propagate(self, store: Store) -> cython.bint:
        if should_skip(cython.address(self.throttle), store):
            return True
        for i in range(self.xs.size()):
            self.sizes[i] = store.size(self.xs[i])
        sort_by_key(self.by_size.data(), self.by_size.size(), self.sizes.data())
        self.taken.assign(self.taken.size(), 0)
        self.chosen.clear()
        for rank in range(self.xs.size()):
            if self.chosen.size() <= store.ub(self.total):
                self.choose_if_disjoint(store, self.xs[self.by_size[rank]])
        if self.chosen.size() <= store.lb(self.total):
            return True
        if self.chosen.size() > store.ub(self.total):
            reward(cython.address(self.throttle))
        for k in range(self.chosen.size()):
            store.because_domain(self.chosen[k])
        return store.set_lb(self.total, self.chosen.size(), store.reason(self.id))

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def choose_if_disjoint(self, store: Store, x: Var) -> cython.void:
        first: Value = (store.lb(x) - self.low) >> 6
        last: Value = (store.ub(x) - self.low) >> 6
        for word in range(first, last + 1):
            if self.taken[word] & store.window(x, self.low + 64 * word):
                return
        for word in range(first, last + 1):
            self.taken[word] |= store.window(x, self.low + 64 * word)
        self.chosen.push_back(x)
