# cython: infer_types=True
"""circuit, by connectivity: a tour lies in one strongly connected component.

Arcs are also removed at a *gate*, the only node that some set of nodes can lead to. A tour that
goes from the gate into the set comes back to the gate, and misses all else. A tour that visits the
set leaves it for the gate, which so has no other predecessor. The sets tried are the subtrees of a
depth-first search, along the arcs and then against them.
"""

import cython
from cython.cimports.fzn_solver.engine.base import Reason, Word, lowest_bit, vector
from cython.cimports.fzn_solver.engine.domains import FILTER_STEPS
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.store import COSTLY, NO_TAG, Store
from cython.cimports.fzn_solver.propagators.shifted import Shifted, load_shifted
from cython.cimports.fzn_solver.propagators.throttle import Throttle, reward, should_skip

NO_NODE = cython.declare(cython.int, -1)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def bit(node: cython.int) -> Word:
    return cython.cast(Word, 1) << (node & 63)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def transpose(
    source: cython.pointer[Word], target: cython.pointer[Word], stride: cython.int
) -> cython.void:
    """A block of 64 by 64 bits, by swapping ever smaller quarters."""
    block = cython.declare(Word[64])
    for i in range(64):
        block[i] = source[i * stride]
    width: cython.int = 32
    mask: Word = (cython.cast(Word, 1) << 32) - 1
    while width:
        low: cython.int = 0
        while low < 64:
            swapped: Word = ((block[low] >> width) ^ block[low + width]) & mask
            block[low] ^= swapped << width
            block[low + width] ^= swapped
            low = (low + width + 1) & ~width
        width >>= 1
        mask ^= mask << width
    for i in range(64):
        target[i * stride] = block[i]


@cython.final
@cython.cclass
class StronglyConnected(Propagator):
    """Redundant. Nodes count from 0, and one that succeeds itself is not visited."""

    successors: vector[Shifted]
    count: cython.int
    words: cython.int
    throttle: Throttle
    is_forwards: cython.bint
    root: cython.int  # a node that must be visited
    # Sets of nodes, `words` words each.
    forward_rows: vector[Word]  # each node's successors
    backward_rows: vector[Word]
    subtrees: vector[Word]  # by depth
    exits: vector[Word]  # by depth: where the subtree's arcs lead
    required: vector[Word]
    reached: vector[Word]

    def __init__(self, store: Store, successors: list[tuple[int, int]]) -> None:
        Propagator.__init__(self, store, COSTLY)
        load_shifted(cython.address(self.successors), successors)
        self.count = len(successors)
        self.words = (self.count + 63) // 64
        self.forward_rows.resize(64 * self.words * self.words)
        self.backward_rows.resize(self.forward_rows.size())
        self.subtrees.resize(self.count * self.words)
        self.exits.resize(self.count * self.words)
        for x, _ in successors:
            store.watch_domain(x, self.id, NO_TAG)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def propagate(self, store: Store) -> cython.bint:
        if should_skip(cython.address(self.throttle), store) or not self.read_graph(store):
            return True
        for direction in range(2):
            self.is_forwards = direction == 0
            self.reached.assign(self.words, 0)
            if not (self.visit(store, self.root, 0) and self.skip_unreached(store)):
                return False
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def read_graph(self, store: Store) -> cython.bint:
        """Also moves the root on to the next required node. False if there is none."""
        words = self.words
        store.tick(FILTER_STEPS, self.count * (12 + 6 * words) + 100 * words * words)
        self.required.assign(words, 0)
        for node in range(self.count):
            x = self.successors[node]
            if not store.contains(x.var, node - x.offset):
                self.required[node >> 6] |= bit(node)
            for word in range(words):
                self.forward_rows[node * words + word] = store.window(x.var, 64 * word - x.offset)
        for i in range(words):
            for j in range(words):
                source = self.forward_rows.data() + 64 * i * words + j
                transpose(source, self.backward_rows.data() + 64 * j * words + i, words)
        for _ in range(self.count):
            self.root = (self.root + 1) % self.count
            if self.required[self.root >> 6] & bit(self.root):
                return True
        return False

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def row(self, node: cython.int, is_forwards: cython.bint) -> cython.pointer[Word]:
        rows = self.forward_rows.data() if is_forwards else self.backward_rows.data()
        return rows + node * self.words

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def visit(self, store: Store, node: cython.int, depth: cython.int) -> cython.bint:
        """Gathers the node's subtree, and filters if it has a gate."""
        words, row = self.words, self.row(node, self.is_forwards)
        subtree, exits = self.subtrees.data() + depth * words, self.exits.data() + depth * words
        for word in range(words):
            subtree[word], exits[word] = 0, row[word]
        subtree[node >> 6] = bit(node)
        self.reached[node >> 6] |= bit(node)
        for word in range(words):
            while row[word] & ~self.reached[word]:
                child = 64 * word + lowest_bit(row[word] & ~self.reached[word])
                if not self.visit(store, child, depth + 1):
                    return False
                for k in range(words):
                    subtree[k] |= subtree[words + k]
                    exits[k] |= exits[words + k]
        exit_count: cython.int = 0
        gate = NO_NODE
        for word in range(words):
            outside: Word = exits[word] & ~subtree[word]
            if outside:
                exit_count += 1 + (outside & (outside - 1) != 0)
                gate = 64 * word + lowest_bit(outside)
        return exit_count != 1 or depth == 0 or self.filter_gate(store, subtree, gate)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def skip_unreached(self, store: Store) -> cython.bint:
        has_reason: cython.bint = False
        reason = cython.declare(Reason)
        for node in range(self.count):
            x = self.successors[node]
            if self.reached[node >> 6] & bit(node) or (
                store.is_fixed(x.var) and store.lb(x.var) + x.offset == node
            ):
                continue
            if not has_reason:
                has_reason = True
                reward(cython.address(self.throttle))
                self.because_no_arc(store, self.root, self.root)
                self.because_closed(store, self.reached.data(), NO_NODE)
                reason = store.reason(self.id)
            if not store.fix(x.var, node - x.offset, reason):
                return False
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def filter_gate(
        self, store: Store, subtree: cython.pointer[Word], gate: cython.int
    ) -> cython.bint:
        inner = outer = NO_NODE  # required nodes, other than the gate
        for word in range(self.words):
            bits: Word = self.required[word] & ~(bit(gate) if word == gate >> 6 else 0)
            if bits & subtree[word]:
                inner = 64 * word + lowest_bit(bits & subtree[word])
            if bits & ~subtree[word]:
                outer = 64 * word + lowest_bit(bits & ~subtree[word])
        if outer != NO_NODE and not self.cut(store, subtree, gate, outer, NO_NODE):
            return False
        return inner == NO_NODE or self.cut(store, subtree, gate, self.root, inner)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def cut(
        self,
        store: Store,
        subtree: cython.pointer[Word],
        gate: cython.int,
        outer: cython.int,
        inner: cython.int,
    ) -> cython.bint:
        """With a required `inner` node, others' arcs to the gate go. Without, its arcs inwards."""
        is_from_gate: cython.bint = self.is_forwards == (inner == NO_NODE)
        row = self.row(gate, is_from_gate)
        has_reason: cython.bint = False
        reason = cython.declare(Reason)
        for word in range(self.words):
            bits: Word = row[word] & (subtree[word] if inner == NO_NODE else ~subtree[word])
            while bits:
                node: cython.int = 64 * word + lowest_bit(bits)
                bits &= bits - 1
                x = self.successors[gate if is_from_gate else node]
                value = (node if is_from_gate else gate) - x.offset
                if not store.contains(x.var, value):
                    continue
                if not has_reason:
                    has_reason = True
                    reward(cython.address(self.throttle))
                    self.because_no_arc(store, outer, outer)
                    if inner != NO_NODE:
                        self.because_no_arc(store, inner, inner)
                    self.because_closed(store, subtree, gate)
                    reason = store.reason(self.id)
                if not store.remove(x.var, value, reason):
                    return False
        return True

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def because_no_arc(self, store: Store, source: cython.int, target: cython.int) -> cython.void:
        x = self.successors[source]
        store.because_not_equal(x.var, target - x.offset)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def because_closed(
        self, store: Store, nodes: cython.pointer[Word], gate: cython.int
    ) -> cython.void:
        """In the direction of the search, no arc leaves the nodes but for the gate."""
        for source in range(self.count if store.explaining else 0):
            if (nodes[source >> 6] & bit(source) != 0) != self.is_forwards or source == gate:
                continue
            x = self.successors[source]
            if store.is_fixed(x.var):
                store.because_fixed(x.var)
                continue
            store.tick(FILTER_STEPS, self.count)
            for target in range(self.count):
                if (nodes[target >> 6] & bit(target) != 0) != self.is_forwards and target != gate:
                    self.because_no_arc(store, source, target)
