# cython: infer_types=True
"""f[i] = j exactly when g[j] = i, for two arrays of one length with values from 0."""

import cython
from cython.cimports.fzn_solver.engine.base import Value, Word, lowest_bit, vector
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.store import CHEAP, Store
from cython.cimports.fzn_solver.propagators.pending import (
    Pending,
    add_pending,
    clear_pending,
    start_with_all,
    take_pending,
)
from cython.cimports.fzn_solver.propagators.shifted import Shifted, load_shifted


@cython.final
@cython.cclass
class Inverse(Propagator):
    xs: vector[Shifted]  # f, then g
    count: cython.int
    words: cython.int
    known: vector[Value]  # each variable's values when it was last handled, as bits
    changed: Pending

    def __init__(self, store: Store, f: list[tuple[int, int]], g: list[tuple[int, int]]) -> None:
        Propagator.__init__(self, store, CHEAP)
        load_shifted(cython.address(self.xs), f + g)
        self.count = len(f)
        self.words = (self.count + 63) // 64
        start_with_all(cython.address(self.changed), 2 * self.count)
        for tag in range(2 * self.count):
            store.watch_domain(self.xs[tag].var, self.id, tag)
            for word in range(self.words):
                spare: cython.int = max(0, 64 * (word + 1) - self.count)
                self.known.push_back(~cython.cast(Word, 0) >> spare)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def notify(self, store: Store, tag: cython.int) -> cython.bint:
        add_pending(cython.address(self.changed), tag)
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def cancel(self) -> cython.void:
        clear_pending(cython.address(self.changed))

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def propagate(self, store: Store) -> cython.bint:
        while True:
            tag = take_pending(cython.address(self.changed))
            if tag < 0:
                return True
            if not self.reflect(store, tag):
                return False

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def reflect(self, store: Store, tag: cython.int) -> cython.bint:
        x = self.xs[tag]
        index = tag if tag < self.count else tag - self.count
        others = self.xs.data() + (self.count if tag < self.count else 0)
        if store.is_fixed(x.var):
            y = others[store.lb(x.var) + x.offset]
            store.because_fixed(x.var)
            if not store.fix(y.var, index - y.offset, store.reason(self.id)):
                return False
        for word in range(self.words):
            known = cython.address(self.known[tag * self.words + word])
            lost: Word = known[0] & ~store.window(x.var, 64 * word - x.offset)
            store.write(known, known[0] & ~lost)
            while lost:
                value = 64 * word + lowest_bit(lost)
                lost &= lost - 1
                y = others[value]
                if store.contains(y.var, index - y.offset):
                    store.because_not_equal(x.var, value - x.offset)
                    if not store.remove(y.var, index - y.offset, store.reason(self.id)):
                        return False
        return True
