# cython: infer_types=True
"""global_cardinality without literals: for each value, who has it and who still may."""

import cython
from cython.cimports.fzn_solver.engine.base import (
    Value,
    Var,
    Word,
    equal,
    lowest_bit,
    vector,
)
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

Tally = cython.struct(certain=Value, possible=Value, count=Var)

# A payload is four times the value, plus what was done.
RAISED = cython.declare(cython.int, 0)
LOWERED = cython.declare(cython.int, 1)
REMOVED = cython.declare(cython.int, 2)
ASSIGNED = cython.declare(cython.int, 3)


@cython.final
@cython.cclass
class Cardinality(Propagator):
    """`counts[v]` of the xs have the value v. Other values are not counted."""

    xs: vector[Shifted]
    size: cython.int
    tallies: vector[Tally]
    words: cython.int
    known: vector[Value]  # each variable's values when it was last handled, as bits
    is_counted: vector[Value]
    changed: Pending
    unsettled: Pending

    def __init__(self, store: Store, xs: list[tuple[int, int]], counts: list[int]) -> None:
        Propagator.__init__(self, store, CHEAP)
        load_shifted(cython.address(self.xs), xs)
        self.size, self.words = len(xs), (len(counts) + 63) // 64
        self.is_counted.resize(self.size)
        for i in range(self.size):
            store.watch_domain(self.xs[i].var, self.id, i)
            for word in range(self.words):
                spare: cython.int = max(0, 64 * (word + 1) - len(counts))
                self.known.push_back(~cython.cast(Word, 0) >> spare)
        for value, count in enumerate(counts):
            self.tallies.push_back(Tally(0, self.size, count))
            store.watch_bounds(count, self.id, self.size + value)
        start_with_all(cython.address(self.changed), self.size)
        start_with_all(cython.address(self.unsettled), len(counts))

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def notify(self, store: Store, tag: cython.int) -> cython.bint:
        if tag < self.size:
            add_pending(cython.address(self.changed), tag)
        else:
            add_pending(cython.address(self.unsettled), tag - self.size)
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def cancel(self) -> cython.void:
        clear_pending(cython.address(self.changed))
        clear_pending(cython.address(self.unsettled))

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def propagate(self, store: Store) -> cython.bint:
        while not self.changed.tags.empty():
            self.recount(store, take_pending(cython.address(self.changed)))
        while not self.unsettled.tags.empty():
            if not self.settle(store, take_pending(cython.address(self.unsettled))):
                return False
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def recount(self, store: Store, i: cython.int) -> cython.void:
        x = self.xs[i]
        for word in range(self.words):
            known = cython.address(self.known[i * self.words + word])
            lost: Word = known[0] & ~store.window(x.var, 64 * word - x.offset)
            store.write(known, known[0] & ~lost)
            while lost:
                self.add(store, 64 * word + lowest_bit(lost), 0, -1)
                lost &= lost - 1
        if store.is_fixed(x.var) and not self.is_counted[i]:
            store.write(cython.address(self.is_counted[i]), 1)
            value = store.lb(x.var) + x.offset
            if 0 <= value < cython.cast(Value, self.tallies.size()):
                self.add(store, value, 1, 0)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def add(self, store: Store, value: cython.int, certain: Value, possible: Value) -> cython.void:
        tally = cython.address(self.tallies[value])
        store.write(cython.address(tally.certain), tally.certain + certain)
        store.write(cython.address(tally.possible), tally.possible + possible)
        add_pending(cython.address(self.unsettled), value)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def settle(self, store: Store, value: cython.int) -> cython.bint:
        """The tally may lag behind this pass's own prunings, so only counted facts are used."""
        tally = self.tallies[value]
        if not (
            store.set_lb(tally.count, tally.certain, self.lazy(4 * value + RAISED))
            and store.set_ub(tally.count, tally.possible, self.lazy(4 * value + LOWERED))
        ):
            return False
        is_full: cython.bint = tally.certain == store.ub(tally.count)
        if tally.certain == tally.possible or not (
            is_full or tally.possible == store.lb(tally.count)
        ):
            return True
        for i in range(self.size):
            x = self.xs[i]
            if store.is_fixed(x.var) or not store.contains(x.var, value - x.offset):
                continue
            if is_full:
                store.remove(x.var, value - x.offset, self.lazy(4 * value + REMOVED))
            else:
                store.fix(x.var, value - x.offset, self.lazy(4 * value + ASSIGNED))
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def explain(self, store: Store, payload: cython.int) -> cython.void:
        value, action = payload >> 2, payload & 3
        count = self.tallies[value].count
        if action == RAISED:
            needed = store.wanted_lb(count)
        elif action == LOWERED:
            needed = self.size - store.wanted_ub(count)
        elif action == REMOVED:
            needed = store.ub_then(count)
            store.because_at_most(count, needed)
        else:
            needed = self.size - store.lb_then(count)
            store.because_at_least(count, self.size - needed)
        for i in range(self.size):
            x = self.xs[i]
            if needed <= 0:
                return
            if action & 1:  # LOWERED or ASSIGNED
                if not store.contained_then(x.var, value - x.offset):
                    store.because_not_equal(x.var, value - x.offset)
                    needed -= 1
            elif store.position(equal(x.var, value - x.offset)) < store.moment:
                store.because_equal(x.var, value - x.offset)
                needed -= 1
