# cython: infer_types=True
"""Counts pigeons: a maximum matching of variables to values that have capacities.

Every reason is a Konig cover. If some variables have only the values V, then the matching is no
larger than the capacity of V plus the number of other variables. When no smaller one will do, the
others must keep out of V (Regin, 1996; Quimper and others, 2004).
"""

import cython
from cython.cimports.fzn_solver.engine.base import (
    Reason,
    Value,
    Var,
    Word,
    count_bits,
    lowest_bit,
    vector,
)
from cython.cimports.fzn_solver.engine.domains import FILTER_STEPS
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.store import COSTLY, NO_TAG, Store
from cython.cimports.fzn_solver.propagators.hall_sets import (
    CAN_ESCAPE,
    IN_HALL_SET,
    UNSEEN,
    Components,
    discover,
    leave,
    remove_values,
    settle,
    start_search,
)
from cython.cimports.fzn_solver.propagators.shifted import Shifted, load_shifted
from cython.cimports.fzn_solver.propagators.throttle import Throttle, reward, should_skip

NOBODY = cython.declare(cython.int, -1)

# A variable's value, and its neighbours in the list of that value's owners.
Link = cython.struct(place=cython.int, previous=cython.int, next=cython.int)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def bit(place: cython.int) -> Word:
    return cython.cast(Word, 1) << (place & 63)


@cython.final
@cython.cclass
class CapacityMatching(Propagator):
    """A redundant filter. `values` is sorted, within +-2**61, and each has a handle in `counts`.

    With a `total`, at least that many variables are matched, each value to at most its count, and
    unlisted values to any number. With None, each value is taken at least its count of times.

    Values go by their place in the list. One more place stands for all the unlisted ones.
    """

    xs: vector[Shifted]
    values: vector[Value]
    counts: vector[Var]
    total: Var
    has_total: cython.bint
    throttle: Throttle
    words: cython.int
    rows: vector[Word]  # each variable's values, `words` words each
    open_variables: vector[cython.int]
    links: vector[Link]
    # By value.
    capacities: vector[Value]
    loads: vector[cython.int]
    first_owners: vector[cython.int]
    finders: vector[cython.int]  # the variable from which the search reached it
    # Sets of values.
    spare: vector[Word]  # below their capacity
    crowded: vector[Word]  # those of the failed searches
    marked: vector[Word]
    members: vector[cython.int]  # the variables of the failed searches, then of the task in hand
    unmatched: cython.int
    search: Components  # over the values

    def __init__(
        self,
        store: Store,
        xs: list[tuple[int, int]],
        values: list[int],
        counts: list[int],
        total: int | None,
    ) -> None:
        Propagator.__init__(self, store, COSTLY)
        load_shifted(cython.address(self.xs), xs)
        self.values, self.counts = values, counts
        self.has_total = total is not None
        self.words = len(values) // 64 + 1
        self.rows.resize(len(xs) * self.words)
        self.links.assign(len(xs), Link(NOBODY, NOBODY, NOBODY))
        self.capacities.assign(len(values) + 1, len(xs) + 1 if self.has_total else 0)
        self.loads.resize(len(values) + 1)
        self.first_owners.assign(len(values) + 1, NOBODY)
        self.finders.resize(len(values) + 1)
        self.marked.resize(self.words)
        for x, _ in xs:
            store.watch_domain(x, self.id, NO_TAG)
        for count in dict.fromkeys(counts):
            store.watch_lb(count ^ self.has_total, self.id, NO_TAG)
        if total is not None:
            self.total = total
            store.watch_lb(total, self.id, NO_TAG)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def propagate(self, store: Store) -> cython.bint:
        if should_skip(cython.address(self.throttle), store):
            return True
        store.tick(FILTER_STEPS, self.xs.size() * 16)
        self.read_domains(store)
        slack: Value = self.xs.size() - self.read_capacities(store)
        self.members.clear()
        self.unmatched = 0
        for i in range(self.xs.size()):
            if self.links[i].place == NOBODY and self.unmatched <= slack:
                if store.must_stop():
                    return True
                self.unmatched += not self.augment(i)
        self.copy_crowded()
        if self.unmatched > slack:
            reward(cython.address(self.throttle))
            return store.fail(self.cover(store, True))
        size: Value = self.xs.size() - self.unmatched
        if (
            self.has_total
            and size < store.ub(self.total)
            and not store.set_ub(self.total, size, self.cover(store, False))
        ):
            return False
        if self.unmatched == slack:
            self.filter(store)
        return not store.failed

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def read_domains(self, store: Store) -> cython.void:
        unlisted: cython.int = self.values.size()
        self.open_variables.clear()
        for i in range(self.xs.size()):
            x = self.xs[i]
            row = self.rows.data() + i * self.words
            listed: Word = 0
            for word in range(self.words):
                row[word] = self.read_word(store, x, 64 * word)
                listed += count_bits(row[word])
            if self.has_total and listed < store.size(x.var):
                row[unlisted >> 6] |= bit(unlisted)
            if not store.is_fixed(x.var):
                self.open_variables.push_back(i)
            place = self.links[i].place
            if place != NOBODY and not row[place >> 6] & bit(place):
                self.unlink(i)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def read_word(self, store: Store, x: Shifted, first: cython.int) -> Word:
        count: cython.int = min(64, self.values.size() - first)
        values = self.values.data() + first
        if (
            count == 0
            or values[0] - x.offset > store.ub(x.var)
            or values[count - 1] - x.offset < store.lb(x.var)
        ):
            return 0
        if values[count - 1] - values[0] < count:
            return store.window(x.var, values[0] - x.offset) & (2 * bit(count - 1) - 1)
        bits: Word = 0
        for k in range(count):
            if store.contains(x.var, values[k] - x.offset):
                bits |= bit(k)
        return bits

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def read_capacities(self, store: Store) -> Value:
        """Returns the size that the matching must reach."""
        demand: Value = 0
        self.spare.assign(self.words, 0)
        self.crowded.assign(self.words, 0)
        for place in range(self.values.size()):
            count = self.counts[place]
            self.capacities[place] = store.ub(count) if self.has_total else store.lb(count)
            demand += self.capacities[place]
            while self.loads[place] > self.capacities[place]:
                self.unlink(self.first_owners[place])
            if self.capacities[place] == 0 and not self.has_total:
                self.crowded[place >> 6] |= bit(place)
        for place in range(self.capacities.size()):
            if self.loads[place] < self.capacities[place]:
                self.spare[place >> 6] |= bit(place)
        return store.lb(self.total) if self.has_total else demand

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def unlink(self, i: cython.int) -> cython.void:
        link = self.links[i]
        if link.previous == NOBODY:
            self.first_owners[link.place] = link.next
        else:
            self.links[link.previous].next = link.next
        if link.next != NOBODY:
            self.links[link.next].previous = link.previous
        self.loads[link.place] -= 1
        self.links[i].place = NOBODY

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def shift_into(self, i: cython.int, place: cython.int) -> cython.void:
        """Give i the spare value, and its old one to the variable that found it, and so on."""
        if self.loads[place] + 1 == self.capacities[place]:
            self.spare[place >> 6] &= ~bit(place)
        while place != NOBODY:
            vacated = self.links[i].place
            if vacated != NOBODY:
                self.unlink(i)
            following = self.first_owners[place]
            self.links[i] = Link(place, NOBODY, following)
            if following != NOBODY:
                self.links[following].previous = i
            self.first_owners[place] = i
            self.loads[place] += 1
            place = vacated
            if place != NOBODY:
                i = self.finders[place]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def copy_crowded(self) -> cython.void:
        for word in range(self.words):
            self.marked[word] = self.crowded[word]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def enlist_owners(self, place: cython.int) -> cython.void:
        owner = self.first_owners[place]
        while owner != NOBODY:
            self.members.push_back(owner)
            owner = self.links[owner].next

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def augment(self, start: cython.int) -> cython.bint:
        """Breadth first. What a failed search saw leads nowhere, so later ones skip it."""
        base: cython.int = self.members.size()
        head = base
        self.members.push_back(start)
        self.copy_crowded()
        while head < self.members.size():
            i = self.members[head]
            head += 1
            row = self.rows.data() + cython.cast(cython.long, i) * self.words
            for word in range(self.words):
                if row[word] & self.spare[word]:
                    self.shift_into(i, 64 * word + lowest_bit(row[word] & self.spare[word]))
                    self.members.resize(base)
                    return True
            for word in range(self.words):
                bits: Word = row[word] & ~self.marked[word]
                self.marked[word] |= bits
                while bits:
                    place: cython.int = 64 * word + lowest_bit(bits)
                    self.finders[place] = i
                    self.enlist_owners(place)
                    bits &= bits - 1
        self.crowded.swap(self.marked)
        return False

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def filter(self, store: Store) -> cython.void:
        """No variable may be left out beyond those that are."""
        start_search(cython.address(self.search), self.capacities.size())
        for place in range(self.capacities.size()):
            if self.crowded[place >> 6] & bit(place):
                self.search.orders[place] = IN_HALL_SET
            elif self.spare[place >> 6] & bit(place):
                self.search.orders[place] = CAN_ESCAPE
        self.keep_others_out(store, 0, self.words - 1)
        for place in range(self.values.size()):
            if self.search.orders[place] == UNSEEN and not store.must_stop():
                self.visit(store, place)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def visit(self, store: Store, place: cython.int) -> cython.int:
        """Tarjan's search. Returns the earliest order reached, or CAN_ESCAPE for a spare value."""
        base: cython.int = self.search.stack.size()
        order = discover(cython.address(self.search), place)
        earliest = order
        owner = self.first_owners[place]
        while owner != NOBODY and earliest != CAN_ESCAPE:
            row = self.rows.data() + cython.cast(cython.long, owner) * self.words
            for word in range(self.words):
                if row[word] & self.spare[word]:
                    earliest = CAN_ESCAPE
                bits: Word = row[word]
                while bits and earliest != CAN_ESCAPE:
                    other: cython.int = 64 * word + lowest_bit(bits)
                    bits &= bits - 1
                    if self.search.orders[other] == UNSEEN:
                        earliest = min(earliest, self.visit(store, other))
                    else:
                        earliest = min(earliest, self.search.orders[other])
            owner = self.links[owner].next
        if earliest == order:
            settle(cython.address(self.search), base, IN_HALL_SET)
            self.close_hall_set(store, base)
        return leave(cython.address(self.search), base, earliest)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def close_hall_set(self, store: Store, base: cython.int) -> cython.void:
        """The owners of the values on the stack from `base` have lost all others by now."""
        member_count: cython.int = self.members.size()
        first_word: cython.int = self.words
        last_word: cython.int = 0
        self.copy_crowded()
        for k in range(base, self.search.stack.size()):
            place = self.search.stack[k]
            self.marked[place >> 6] |= bit(place)
            first_word, last_word = min(first_word, place >> 6), max(last_word, place >> 6)
            self.enlist_owners(place)
        self.keep_others_out(store, first_word, last_word)
        self.members.resize(member_count)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def keep_others_out(
        self, store: Store, first_word: cython.int, last_word: cython.int
    ) -> cython.void:
        has_reason: cython.bint = False
        for k in range(self.open_variables.size()):
            i = self.open_variables[k]
            if (
                self.links[i].place == NOBODY
                or self.search.orders[self.links[i].place] == IN_HALL_SET
            ):
                continue
            row = self.rows.data() + cython.cast(cython.long, i) * self.words
            for word in range(first_word, last_word + 1):
                bits: Word = row[word] & self.marked[word]
                row[word] &= ~bits
                if not bits or store.failed:
                    continue
                if not has_reason:
                    has_reason = True
                    reward(cython.address(self.throttle))
                    reason = self.cover(store, True)
                remove_values(store, self.xs[i], self.values.data() + 64 * word, bits, reason)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def cover(self, store: Store, needs_total: cython.bint) -> Reason:
        """The members have only marked values, and these are the capacities that matter."""
        if not store.explaining:
            return store.reason(self.id)
        if self.has_total and needs_total:
            size: Value = self.xs.size() - self.unmatched
            store.because_at_least(self.total, min(store.lb(self.total), size + 1))
        for place in range(self.values.size()):
            if self.has_total and self.is_marked(place):
                store.because_at_most(self.counts[place], self.capacities[place])
            elif not self.has_total and not self.is_marked(place):
                store.because_at_least(self.counts[place], self.capacities[place])
        for k in range(self.members.size()):
            if self.has_total:
                self.because_only_marked(store, self.xs[self.members[k]])
            else:
                self.because_no_unmarked(store, self.xs[self.members[k]])
        return store.reason(self.id)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def is_marked(self, place: cython.int) -> cython.bint:
        return self.marked[place >> 6] & bit(place) != 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def because_no_unmarked(self, store: Store, x: Shifted) -> cython.void:
        for place in range(self.values.size()):
            if not self.is_marked(place):
                store.because_not_equal(x.var, self.values[place] - x.offset)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def place_of(self, value: Value) -> cython.int:
        low: cython.int = 0
        high: cython.int = self.values.size() - 1
        while low < high:
            middle: cython.int = (low + high) >> 1
            if self.values[middle] < value:
                low = middle + 1
            else:
                high = middle
        return low

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def because_only_marked(self, store: Store, x: Shifted) -> cython.void:
        values = self.values.data()
        low = self.place_of(store.lb(x.var) + x.offset)
        high = self.place_of(store.ub(x.var) + x.offset)
        for place in range(low, high):
            if not self.is_marked(place):
                store.because_not_equal(x.var, values[place] - x.offset)
            if values[place] + 1 < values[place + 1]:
                store.because_absent(
                    x.var, values[place] + 1 - x.offset, values[place + 1] - 1 - x.offset
                )
        while low > 0 and self.is_marked(low - 1) and values[low - 1] + 1 == values[low]:
            low -= 1
        while (
            high + 1 < self.values.size()
            and self.is_marked(high + 1)
            and values[high] + 1 == values[high + 1]
        ):
            high += 1
        store.because_at_least(x.var, values[low] - x.offset)
        store.because_at_most(x.var, values[high] - x.offset)
