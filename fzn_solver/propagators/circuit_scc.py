# cython: infer_types=True
"""A circuit lies within one strongly connected component: that of any node it must visit."""

import cython
from cython.cimports.fzn_solver.engine.base import Word, lowest_bit, vector
from cython.cimports.fzn_solver.engine.domains import FILTER_STEPS
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.store import COSTLY, NO_TAG, Store
from cython.cimports.fzn_solver.propagators.shifted import Shifted, load_shifted
from cython.cimports.fzn_solver.propagators.throttle import Throttle, reward, should_skip


@cython.final
@cython.cclass
class StronglyConnected(Propagator):
    """Nodes count from 0, and one that succeeds itself is not visited."""

    successors: vector[Shifted]
    count: cython.int
    words: cython.int
    throttle: Throttle
    rows: vector[Word]  # each node's possible successors
    reached: vector[Word]
    frontier: vector[cython.int]
    unreached: vector[cython.int]

    def __init__(self, store: Store, successors: list[tuple[int, int]]) -> None:
        Propagator.__init__(self, store, COSTLY)
        load_shifted(cython.address(self.successors), successors)
        self.count = len(successors)
        self.words = (self.count + 63) // 64
        self.rows.resize(self.count * self.words)
        for x, _ in successors:
            store.watch_domain(x, self.id, NO_TAG)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def propagate(self, store: Store) -> cython.bint:
        if should_skip(cython.address(self.throttle), store):
            return True
        store.tick(FILTER_STEPS, self.count * (8 + self.count // 8))
        root: cython.int = -1
        for node in range(self.count):
            x = self.successors[node]
            for word in range(self.words):
                self.rows[node * self.words + word] = store.window(x.var, 64 * word - x.offset)
            if root < 0 and not store.contains(x.var, node - x.offset):
                root = node
        if root < 0:
            return True
        self.search_forwards(root)
        if not self.skip_unreached(store, root, True):
            return False
        self.search_backwards(root)
        return self.skip_unreached(store, root, False)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def is_reached(self, node: cython.int) -> cython.bint:
        return self.reached[node >> 6] >> (node & 63) & 1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def reach(self, node: cython.int) -> cython.void:
        self.reached[node >> 6] |= cython.cast(Word, 1) << (node & 63)
        self.frontier.push_back(node)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def search_forwards(self, root: cython.int) -> cython.void:
        self.reached.assign(self.words, 0)
        self.frontier.clear()
        self.reach(root)
        while not self.frontier.empty():
            row = self.rows.data() + self.frontier.back() * self.words
            self.frontier.pop_back()
            for word in range(self.words):
                while row[word] & ~self.reached[word]:
                    self.reach(64 * word + lowest_bit(row[word] & ~self.reached[word]))

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def search_backwards(self, root: cython.int) -> cython.void:
        self.reached.assign(self.words, 0)
        self.reach(root)
        self.list_unreached()
        while not self.frontier.empty():
            target = self.frontier.back()
            self.frontier.pop_back()
            kept: cython.int = 0
            for i in range(self.unreached.size()):
                node = self.unreached[i]
                if self.rows[node * self.words + (target >> 6)] >> (target & 63) & 1:
                    self.reach(node)
                else:
                    self.unreached[kept] = node
                    kept += 1
            self.unreached.resize(kept)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def list_unreached(self) -> cython.void:
        self.unreached.clear()
        for node in range(self.count):
            if not self.is_reached(node):
                self.unreached.push_back(node)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def skip_unreached(self, store: Store, root: cython.int, forwards: cython.bint) -> cython.bint:
        self.list_unreached()
        has_reason: cython.bint = False
        for i in range(self.unreached.size()):
            node = self.unreached[i]
            x = self.successors[node]
            if store.is_fixed(x.var) and store.lb(x.var) + x.offset == node:
                continue
            if not has_reason:
                has_reason = True
                reward(cython.address(self.throttle))
                self.because_cut(store, root, forwards)
                reason = store.reason(self.id)
            if not store.fix(x.var, node - x.offset, reason):
                return False
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def because_cut(self, store: Store, root: cython.int, forwards: cython.bint) -> cython.void:
        """The root is visited, and no edge crosses between the two sets in one direction."""
        if not store.explaining:
            return
        store.because_not_equal(self.successors[root].var, root - self.successors[root].offset)
        for source in range(self.count):
            if self.is_reached(source) != forwards:
                continue
            x = self.successors[source]
            if store.is_fixed(x.var) and self.is_reached(store.lb(x.var) + x.offset) == forwards:
                store.because_fixed(x.var)
                continue
            for target in range(self.count):
                if self.is_reached(target) != forwards:
                    store.because_not_equal(x.var, target - x.offset)
