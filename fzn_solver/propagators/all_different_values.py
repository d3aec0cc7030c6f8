# cython: infer_types=True
"""all_different, by values: a fixed variable's value leaves the others."""

import cython
from cython.cimports.fzn_solver.engine.base import Value, vector
from cython.cimports.fzn_solver.engine.domains import FILTER_STEPS
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.store import IMMEDIATE, Store
from cython.cimports.fzn_solver.propagators.shifted import Shifted, load_shifted

from fzn_solver.flatzinc.intset import IntSet


@cython.final
@cython.cclass
class AllDifferentValues(Propagator):
    """Any number of variables may take an exempt value."""

    # The first `open_count` have not given up their value yet.
    xs: vector[Shifted]
    tags: vector[cython.int]  # by place
    places: vector[cython.int]  # by tag
    open_count: Value
    newly_fixed: vector[cython.int]
    exempt_bounds: vector[Value]  # low, high, low, high...

    def __init__(self, store: Store, xs: list[tuple[int, int]], exempt: IntSet) -> None:
        Propagator.__init__(self, store, IMMEDIATE)
        load_shifted(cython.address(self.xs), xs)
        self.tags = self.places = list(range(len(xs)))
        self.open_count = len(xs)
        self.exempt_bounds = [bound for bounds in exempt.ranges for bound in bounds]
        for tag in range(len(xs)):
            store.watch_fix(self.xs[tag].var, self.id, tag)
            if store.is_fixed(self.xs[tag].var):
                self.newly_fixed.push_back(tag)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def notify(self, store: Store, tag: cython.int) -> cython.bint:
        self.newly_fixed.push_back(tag)
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def cancel(self) -> cython.void:
        self.newly_fixed.clear()

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def propagate(self, store: Store) -> cython.bint:
        while not self.newly_fixed.empty():
            store.tick(FILTER_STEPS, 2 * self.open_count)
            place = self.places[self.newly_fixed.back()]
            self.newly_fixed.pop_back()
            if place < self.open_count and not self.give_up(store, place):
                return False
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def give_up(self, store: Store, place: cython.int) -> cython.bint:
        xs = self.xs.data()
        last: cython.int = self.open_count - 1
        fixed, tag = xs[place], self.tags[place]
        xs[place], self.tags[place] = xs[last], self.tags[last]
        xs[last], self.tags[last] = fixed, tag
        self.places[self.tags[place]] = place
        self.places[tag] = last
        store.write(cython.address(self.open_count), last)
        value = store.lb(fixed.var) + fixed.offset
        for i in range(0, self.exempt_bounds.size(), 2):
            if self.exempt_bounds[i] <= value <= self.exempt_bounds[i + 1]:
                return True
        store.because_fixed(fixed.var)
        reason = store.reason(self.id)
        for i in range(last):  # noqa: SIM110 (a generator would need the GIL)
            if not store.remove(xs[i].var, value - xs[i].offset, reason):
                return False
        return True
