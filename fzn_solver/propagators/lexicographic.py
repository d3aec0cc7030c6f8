# cython: infer_types=True
"""xs comes before ys in dictionary order (Frisch, Hnich, Kiziltan, Miguel and Walsh, 2002)."""

import cython
from cython.cimports.fzn_solver.engine.base import Value, Var, vector
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.store import CHEAP, Store


@cython.final
@cython.cclass
class Lexicographic(Propagator):
    """The arrays have one length. A place is *tied* when x cannot be below y there."""

    xs: vector[Var]
    ys: vector[Var]
    is_strict: cython.bint
    front: Value  # the places before it are tied and equal
    horizon: Value  # the last place that the latest pass looked at

    def __init__(self, store: Store, xs: list[int], ys: list[int], is_strict: cython.bint) -> None:
        Propagator.__init__(self, store, CHEAP)
        self.xs, self.ys, self.is_strict = xs, ys, is_strict
        for place in range(len(xs)):
            store.watch_lb(xs[place], self.id, place)
            store.watch_ub(ys[place], self.id, place)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def notify(self, store: Store, tag: cython.int) -> cython.bint:
        return tag <= self.horizon

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def propagate(self, store: Store) -> cython.bint:
        size: Value = self.xs.size()
        front = self.front
        while front < size and store.lb(self.xs[front]) == store.ub(self.ys[front]):
            if not self.order(store, front, front, 0):
                return False
            front += 1
        store.write(cython.address(self.front), front)
        if front == size:
            if not self.is_strict:
                return True
            self.because_tied(store, 0, size)
            return store.fail(store.reason(self.id))
        end = front + 1
        while end < size and store.lb(self.xs[end]) == store.ub(self.ys[end]):
            end += 1
        store.write(cython.address(self.horizon), end)
        if self.is_strict if end == size else store.lb(self.xs[end]) > store.ub(self.ys[end]):
            return self.order(store, front, end, 1)
        return self.order(store, front, front, 0)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def order(self, store: Store, place: Value, end: Value, gap: Value) -> cython.bint:
        """x + gap <= y at the place. A gap is due to the places after it, up to `end`."""
        for side in range(2):
            low = self.ys[place] ^ 1 if side else self.xs[place]
            high = self.xs[place] ^ 1 if side else self.ys[place]
            if store.lb(low) + gap <= store.lb(high):
                continue
            self.because_tied(store, 0, place)
            self.because_tied(store, place + 1, end)
            if gap and end < cython.cast(Value, self.xs.size()):
                store.because_at_least(self.xs[end], store.ub(self.ys[end]) + 1)
                store.because_ub(self.ys[end])
            store.because_lb(low)
            if not store.set_lb(high, store.lb(low) + gap, store.reason(self.id)):
                return False
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def because_tied(self, store: Store, first: Value, end: Value) -> cython.void:
        for place in range(first, end if store.explaining else 0):
            store.because_at_least(self.xs[place], store.ub(self.ys[place]))
            store.because_ub(self.ys[place])
