# cython: infer_types=True
"""Keeps a path of fixed successors from closing while a node that must be visited is off it."""

import cython
from cython.cimports.fzn_solver.engine.base import Value, vector
from cython.cimports.fzn_solver.engine.domains import FILTER_STEPS
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.store import CHEAP, Store
from cython.cimports.fzn_solver.propagators.shifted import Shifted, load_shifted

NO_NODE = cython.declare(cython.int, -1)


@cython.final
@cython.cclass
class NoSubtours(Propagator):
    """Nodes count from 0, and one that succeeds itself is not visited. Needs all_different.

    A node is *required* once it cannot succeed itself. Each fixed arc joins two paths.
    """

    successors: vector[Shifted]
    count: cython.int
    # By node.
    nexts: vector[Value]  # NO_NODE until its arc has been joined
    firsts: vector[Value]  # of the path that ends here, or NO_NODE within a path
    lasts: vector[Value]  # of the path that starts here, or NO_NODE within a path
    is_required: vector[Value]
    required: vector[cython.int]
    required_count: Value
    # The last node of a path that may close, as it holds all the required nodes.
    closable: Value
    changed: vector[cython.int]
    marks: vector[Value]
    walks: Value

    def __init__(self, store: Store, successors: list[tuple[int, int]]) -> None:
        Propagator.__init__(self, store, CHEAP)
        load_shifted(cython.address(self.successors), successors)
        self.count = len(successors)
        self.nexts.assign(self.count, NO_NODE)
        self.firsts = self.lasts = list(range(self.count))
        self.is_required.resize(self.count)
        self.required.resize(self.count)
        self.marks.resize(self.count)
        self.closable = NO_NODE
        for node, (x, offset) in enumerate(successors):
            self.changed.push_back(node)
            if store.contains(x, node - offset):
                store.watch_domain(x, self.id, node)
            else:
                store.watch_fix(x, self.id, node)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def notify(self, store: Store, tag: cython.int) -> cython.bint:
        x = self.successors[tag]
        if store.contains(x.var, tag - x.offset):
            return False
        if self.is_required[tag] and not store.is_fixed(x.var):
            return False
        self.changed.push_back(tag)
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def cancel(self) -> cython.void:
        self.changed.clear()

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def propagate(self, store: Store) -> cython.bint:
        store.tick(FILTER_STEPS, 8 * self.changed.size())
        for i in range(self.changed.size()):
            self.note_if_required(store, self.changed[i])
        while not self.changed.empty():
            node = self.changed.back()
            self.changed.pop_back()
            if not self.is_required[node] or self.nexts[node] != NO_NODE:
                continue
            if store.is_fixed(self.successors[node].var) and not self.join(store, node):
                return False
        last = self.closable
        if last == NO_NODE:
            return True
        store.write(cython.address(self.closable), NO_NODE)
        return self.firsts[last] == NO_NODE or self.keep_open(store, self.firsts[last], last)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def note_if_required(self, store: Store, node: cython.int) -> cython.void:
        x = self.successors[node]
        if not self.is_required[node] and not store.contains(x.var, node - x.offset):
            store.write(cython.address(self.is_required[node]), True)
            self.required[self.required_count] = node
            store.write(cython.address(self.required_count), self.required_count + 1)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def join(self, store: Store, node: cython.int) -> cython.bint:
        x = self.successors[node]
        target = store.lb(x.var) + x.offset
        first, last = self.firsts[node], self.lasts[target]
        if last == NO_NODE:  # entered twice, which all_different is about to refute
            return True
        store.write(cython.address(self.nexts[node]), target)
        store.write(cython.address(self.firsts[node]), NO_NODE)
        store.write(cython.address(self.lasts[target]), NO_NODE)
        if target == first:
            return self.skip_the_rest(store, first, node)
        store.write(cython.address(self.lasts[first]), last)
        store.write(cython.address(self.firsts[last]), first)
        return self.keep_open(store, first, last)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def mark_path(self, store: Store, node: cython.int, last: cython.int) -> cython.void:
        self.walks += 1
        self.marks[last] = self.walks
        while node != last:
            store.tick(FILTER_STEPS, 2)
            self.marks[node] = self.walks
            node = self.nexts[node]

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
    def keep_open(self, store: Store, first: cython.int, last: cython.int) -> cython.bint:
        x = self.successors[last]
        if not store.contains(x.var, first - x.offset):
            return True
        self.mark_path(store, first, last)
        for i in range(self.required_count):  # the earliest makes the best reason
            witness = self.required[i]
            if self.marks[witness] != self.walks:
                y = self.successors[witness]
                store.because_not_equal(y.var, witness - y.offset)
                self.because_path(store, first, last)
                return store.remove(x.var, first - x.offset, store.reason(self.id))
        store.write(cython.address(self.closable), last)
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def skip_the_rest(self, store: Store, first: cython.int, last: cython.int) -> cython.bint:
        """The path has closed, so no node off it is visited."""
        self.mark_path(store, first, last)
        self.because_path(store, first, last)
        store.because_fixed(self.successors[last].var)
        reason = store.reason(self.id)
        for node in range(self.count):
            x = self.successors[node]
            if self.marks[node] != self.walks and not store.fix(x.var, node - x.offset, reason):
                return False
        return True
