# cython: infer_types=True
"""all_different, by bounds: a variable leaves each Hall interval that others fill.

Variables are parked, in order of their upper bounds, in the first free slot from their lower
bound. A run of taken slots that ends at the latest upper bound is a Hall interval.
"""

import cython
from cython.cimports.fzn_solver.engine.base import Value, vector
from cython.cimports.fzn_solver.engine.domains import FILTER_STEPS
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.sorting import sort_by_key
from cython.cimports.fzn_solver.engine.store import MODERATE, NO_TAG, Store
from cython.cimports.fzn_solver.propagators.shifted import Shifted, load_shifted
from cython.cimports.fzn_solver.propagators.throttle import Throttle, reward, should_skip

# A run of taken slots is a tree. Its root is the free slot after it, and knows where it starts.
Slot = cython.struct(
    value=Value, parent=cython.int, run_start=cython.int, owner=cython.int, hall_end=cython.int
)


@cython.final
@cython.cclass
class AllDifferentBounds(Propagator):
    """Values lie within +-2**61. Side 1 is side 0 with every variable negated."""

    xs: vector[Shifted]
    count: cython.int
    throttle: Throttle
    # The two sides, one after the other.
    lows: vector[Value]
    highs: vector[Value]
    by_low: vector[cython.int]
    by_high: vector[cython.int]
    first_slots: vector[cython.int]
    slots: vector[Slot]

    def __init__(self, store: Store, xs: list[tuple[int, int]], is_optional: cython.bint) -> None:
        Propagator.__init__(self, store, MODERATE)
        load_shifted(cython.address(self.xs), xs + [(x ^ 1, -offset) for x, offset in xs])
        self.count = len(xs)
        self.throttle.is_off = not is_optional
        self.by_low = self.by_high = list(range(2 * self.count))
        self.lows.resize(2 * self.count)
        self.highs.resize(2 * self.count)
        self.first_slots.resize(2 * self.count)
        self.slots.resize(2 * self.count + 1)
        for x, _ in xs:
            store.watch_bounds(x, self.id, NO_TAG)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def propagate(self, store: Store) -> cython.bint:
        if should_skip(cython.address(self.throttle), store):
            return True
        store.tick(FILTER_STEPS, 16 * self.count)
        if store.level == 0 and not self.throttle.is_off and self.is_mostly_holes(store):
            store.retire(self.id)
        return self.raise_lows(store, 0) and self.raise_lows(store, self.count)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def is_mostly_holes(self, store: Store) -> cython.bint:
        """Then bounds say little of the domains, and intervals cost more than they prune."""
        surplus: cython.double = 0
        for i in range(self.count):
            x = self.xs[i].var
            if not store.is_fixed(x):
                surplus += store.ub(x) - store.lb(x) + 1 - 2.0 * store.size(x)
        return surplus > 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def lay_out_slots(self, store: Store, first: cython.int) -> cython.void:
        """One slot for each value that parking will take, and a spare one after each run."""
        for i in range(first, first + self.count):
            self.lows[i] = store.lb(self.xs[i].var) + self.xs[i].offset
            self.highs[i] = store.ub(self.xs[i].var) + self.xs[i].offset
        sort_by_key(self.by_low.data() + first, self.count, self.lows.data())
        sort_by_key(self.by_high.data() + first, self.count, self.highs.data())
        used: cython.int = 0
        value = self.lows[self.by_low[first]]
        for rank in range(first, first + self.count):
            i = self.by_low[rank]
            if self.lows[i] > value:
                self.clear_slot(used, value)
                used += 1
                value = self.lows[i]
            self.first_slots[i] = used - (value - self.lows[i])
            self.clear_slot(used, value)
            used += 1
            value += 1
        self.clear_slot(used, value)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def clear_slot(self, place: cython.int, value: Value) -> cython.void:
        slot = cython.address(self.slots[place])
        slot.value = value
        slot.parent = slot.run_start = slot.hall_end = place

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def free_from(self, place: cython.int) -> cython.int:
        slots = self.slots.data()
        while slots[place].parent != place:
            slots[place].parent = slots[slots[place].parent].parent
            place = slots[place].parent
        return place

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def past_halls(self, place: cython.int) -> cython.int:
        slots = self.slots.data()
        while slots[place].hall_end != place:
            slots[place].hall_end = slots[slots[place].hall_end].hall_end
            place = slots[place].hall_end
        return place

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def raise_lows(self, store: Store, first: cython.int) -> cython.bint:
        self.lay_out_slots(store, first)
        slots = self.slots.data()
        for rank in range(first, first + self.count):
            i = self.by_high[rank]
            start = self.first_slots[i]
            past = self.past_halls(start)
            if past != start:
                reward(cython.address(self.throttle))
                x = self.xs[i]
                store.because_at_least(x.var, self.because_full(store, start, past) - x.offset)
                if not store.set_lb(x.var, slots[past].value - x.offset, store.reason(self.id)):
                    return False
            # This is within the upper bound, or the Hall interval that ends there had failed.
            taken = self.free_from(past)
            slots[taken].owner = i
            root = self.free_from(taken + 1)
            slots[taken].parent = root
            slots[root].run_start = slots[taken].run_start
            if slots[root - 1].value == self.highs[i]:
                place = self.past_halls(slots[root].run_start)
                while place < root:
                    slots[place].hall_end = root
                    place = self.past_halls(place + 1)
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def because_full(self, store: Store, start: cython.int, past: cython.int) -> Value:
        """The least Hall interval that covers these slots. Returns its lowest value."""
        if not store.explaining:
            return 0
        place = past - 1
        while place >= start:
            start = min(start, self.first_slots[self.slots[place].owner])
            place -= 1
        low, high = self.slots[start].value, self.slots[past].value - 1
        for place in range(start, past):
            x = self.xs[self.slots[place].owner]
            store.because_at_least(x.var, low - x.offset)
            store.because_at_most(x.var, high - x.offset)
        return low
