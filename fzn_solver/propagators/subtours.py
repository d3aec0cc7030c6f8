# cython: infer_types=True
"""Keeps a path of fixed successors from closing while a node that must be visited is off it."""

import cython
from cython.cimports.fzn_solver.engine.base import vector
from cython.cimports.fzn_solver.engine.domains import FILTER_STEPS
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.store import CHEAP, NO_TAG, Store
from cython.cimports.fzn_solver.propagators.shifted import Shifted, load_shifted

NO_NODE = cython.declare(cython.int, -1)


@cython.final
@cython.cclass
class NoSubtours(Propagator):
    """Nodes count from 0, and one that succeeds itself is not visited. Needs all_different."""

    successors: vector[Shifted]
    count: cython.int
    nexts: vector[cython.int]  # NO_NODE while open, and for a self-loop
    is_entered: vector[cython.char]
    paths: vector[cython.int]  # by node: the first node of its path or cycle
    required: vector[cython.int]

    def __init__(self, store: Store, successors: list[tuple[int, int]]) -> None:
        Propagator.__init__(self, store, CHEAP)
        load_shifted(cython.address(self.successors), successors)
        self.count = len(successors)
        self.nexts.resize(self.count)
        for node, (x, offset) in enumerate(successors):
            if store.contains(x, node - offset):
                store.watch_domain(x, self.id, NO_TAG)
            else:
                store.watch_fix(x, self.id, NO_TAG)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def propagate(self, store: Store) -> cython.bint:
        store.tick(FILTER_STEPS, 4 * self.count)
        self.is_entered.assign(self.count, 0)
        self.paths.assign(self.count, NO_NODE)
        self.required.clear()
        for node in range(self.count):
            x = self.successors[node]
            self.nexts[node] = NO_NODE
            if not store.contains(x.var, node - x.offset):
                self.required.push_back(node)
                if store.is_fixed(x.var):
                    self.nexts[node] = store.lb(x.var) + x.offset
                    self.is_entered[self.nexts[node]] = 1
        for node in range(self.count):
            is_first: cython.bint = self.nexts[node] != NO_NODE and not self.is_entered[node]
            if is_first and not self.keep_open(store, node):
                return False
        for node in range(self.count):
            if self.nexts[node] != NO_NODE and self.paths[node] == NO_NODE:
                return self.skip_the_rest(store, node)
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def mark_path(self, first: cython.int) -> cython.int:
        """Returns its last node."""
        node = first
        self.paths[node] = first
        while self.nexts[node] != NO_NODE and self.paths[self.nexts[node]] == NO_NODE:
            node = self.nexts[node]
            self.paths[node] = first
        return node

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def because_path(self, store: Store, first: cython.int, last: cython.int) -> cython.void:
        while store.explaining and first != last:
            store.because_fixed(self.successors[first].var)
            first = self.nexts[first]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def keep_open(self, store: Store, first: cython.int) -> cython.bint:
        last = self.mark_path(first)
        x = self.successors[last]
        if not store.contains(x.var, first - x.offset):
            return True
        for i in range(self.required.size()):
            witness = self.required[i]
            if self.paths[witness] != first:
                y = self.successors[witness]
                store.because_not_equal(y.var, witness - y.offset)
                self.because_path(store, first, last)
                return store.remove(x.var, first - x.offset, store.reason(self.id))
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def skip_the_rest(self, store: Store, first: cython.int) -> cython.bint:
        """The node is on a cycle, so no node off it is visited."""
        last = self.mark_path(first)
        self.because_path(store, first, last)
        store.because_fixed(self.successors[last].var)
        reason = store.reason(self.id)
        for node in range(self.count):
            x = self.successors[node]
            if self.paths[node] != first and not store.fix(x.var, node - x.offset, reason):
                return False
        return True
