# cython: infer_types=True
"""all_different, domain consistent: a matching and its strong components (Regin, 1994)."""

import cython
from cython.cimports.fzn_solver.engine.base import Value, Word, lowest_bit, vector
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

from fzn_solver.flatzinc.intset import IntSet

NOBODY = cython.declare(cython.int, -1)


@cython.final
@cython.cclass
class AllDifferentDomain(Propagator):
    """Needs `AllDifferentValues` beside it, and so leaves fixed variables out.

    `values` is sorted and holds every value of every variable. Values go by their place in it.
    """

    xs: vector[Shifted]
    values: vector[Value]
    is_contiguous: cython.bint
    throttle: Throttle
    words: cython.int
    rows: vector[Word]  # each variable's values, `words` words each
    exempt: vector[Word]
    marked: vector[Word]
    matches: vector[cython.int]  # by variable
    owners: vector[cython.int]  # by value
    members: vector[cython.int]  # the open variables that cannot take an exempt value
    open_variables: vector[cython.int]
    search: Components  # over the variables

    def __init__(
        self,
        store: Store,
        xs: list[tuple[int, int]],
        values: list[int],
        exempt: IntSet,
        is_optional: cython.bint,
    ) -> None:
        Propagator.__init__(self, store, COSTLY)
        load_shifted(cython.address(self.xs), xs)
        self.values = values
        self.is_contiguous = values[-1] - values[0] < len(values) and abs(values[-1]) < 2**62
        self.throttle.is_off = not is_optional
        self.words = (len(values) + 63) // 64
        self.rows.resize(len(xs) * self.words)
        self.exempt.resize(self.words)
        for place in range(len(values)):
            self.exempt[place >> 6] |= cython.cast(Word, values[place] in exempt) << (place & 63)
        self.matches.assign(len(xs), NOBODY)
        self.owners.assign(len(values), NOBODY)
        for x, _ in xs:
            store.watch_domain(x, self.id, NO_TAG)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def propagate(self, store: Store) -> cython.bint:
        if should_skip(cython.address(self.throttle), store):
            return True
        store.tick(FILTER_STEPS, self.xs.size() * (8 + 4 * self.words))
        self.read_domains(store)
        for k in range(self.members.size()):
            i = self.members[k]
            if self.matches[i] == NOBODY:
                if store.must_stop():
                    return True
                self.marked.assign(self.words, 0)
                self.search.stack.clear()
                if not self.augment(i):
                    reward(cython.address(self.throttle))
                    self.because_confined(store, 0)
                    return store.fail(store.reason(self.id))
        start_search(cython.address(self.search), self.xs.size())
        for k in range(self.members.size()):
            if self.search.orders[self.members[k]] == UNSEEN:
                self.visit(store, self.members[k])
        return not store.failed

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def read_domains(self, store: Store) -> cython.void:
        self.members.clear()
        self.open_variables.clear()
        for i in range(self.xs.size()):
            x = self.xs[i]
            row = self.rows.data() + i * self.words
            is_member: cython.bint = not store.is_fixed(x.var)
            if is_member:
                self.open_variables.push_back(i)
                for word in range(self.words):
                    row[word] = self.read_word(store, x, word)
                    is_member &= (row[word] & self.exempt[word]) == 0
            if is_member:
                self.members.push_back(i)
            match = self.matches[i]
            if match != NOBODY and not (is_member and row[match >> 6] >> (match & 63) & 1):
                self.matches[i] = self.owners[match] = NOBODY

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def read_word(self, store: Store, x: Shifted, word: cython.int) -> Word:
        if self.is_contiguous:
            return store.window(x.var, self.values[64 * word] - x.offset)
        bits: Word = 0
        for bit in range(min(64, cython.cast(Value, self.values.size()) - 64 * word)):
            value = self.values[64 * word + bit] - x.offset
            bits |= cython.cast(Word, store.contains(x.var, value) != 0) << bit
        return bits

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def augment(self, i: cython.int) -> cython.bint:
        """On failure, the stack holds more variables than the values marked for them."""
        row = self.rows.data() + i * self.words
        self.search.stack.push_back(i)
        for may_displace in range(2):
            for word in range(self.words):
                bits: Word = row[word] & ~self.marked[word]
                while bits:
                    value = 64 * word + lowest_bit(bits)
                    if may_displace:
                        self.marked[word] |= bits & -bits
                    if self.owners[value] == NOBODY or (
                        may_displace and self.augment(self.owners[value])
                    ):
                        self.matches[i], self.owners[value] = value, i
                        return True
                    bits &= (bits - 1) & ~self.marked[word]
        return False

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def visit(self, store: Store, i: cython.int) -> cython.int:
        """Tarjan's search. Returns the earliest order reached, or CAN_ESCAPE for a free value."""
        base: cython.int = self.search.stack.size()
        order = discover(cython.address(self.search), i)
        earliest = order
        row = self.rows.data() + i * self.words
        for word in range(self.words):
            bits: Word = row[word]
            while bits and earliest != CAN_ESCAPE:
                owner = self.owners[64 * word + lowest_bit(bits)]
                bits &= bits - 1
                if owner == NOBODY:
                    earliest = CAN_ESCAPE
                elif self.search.orders[owner] == UNSEEN:
                    earliest = min(earliest, self.visit(store, owner))
                else:
                    earliest = min(earliest, self.search.orders[owner])
        if earliest == order:
            settle(cython.address(self.search), base, IN_HALL_SET)
            self.close_hall_set(store, base)
        return leave(cython.address(self.search), base, earliest)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def close_hall_set(self, store: Store, base: cython.int) -> cython.void:
        """The variables on the stack from `base` use up their values, so nobody else may."""
        self.marked.assign(self.words, 0)
        for k in range(base, self.search.stack.size()):
            match = self.matches[self.search.stack[k]]
            self.marked[match >> 6] |= cython.cast(Word, 1) << (match & 63)
        has_reason: cython.bint = False
        for k in range(self.open_variables.size()):
            i = self.open_variables[k]
            if self.matches[i] != NOBODY and self.search.orders[i] == IN_HALL_SET:
                continue
            for word in range(self.words):
                bits: Word = self.rows[i * self.words + word] & self.marked[word]
                if not bits or store.failed:
                    continue
                if not has_reason:
                    has_reason = True
                    reward(cython.address(self.throttle))
                    self.because_confined(store, base)
                    reason = store.reason(self.id)
                remove_values(store, self.xs[i], self.values.data() + 64 * word, bits, reason)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def because_confined(self, store: Store, base: cython.int) -> cython.void:
        """The variables on the stack from `base` have only marked values."""
        if not store.explaining:
            return
        first: cython.int = -1
        last: cython.int = -1
        for place in range(self.values.size()):
            if self.marked[place >> 6] >> (place & 63) & 1:
                first, last = place if first < 0 else first, place
        for k in range(base, self.search.stack.size()):
            x = self.xs[self.search.stack[k]]
            store.because_at_least(x.var, self.values[first] - x.offset)
            store.because_at_most(x.var, self.values[last] - x.offset)
            for place in range(first, last):
                if not self.marked[place >> 6] >> (place & 63) & 1:
                    store.because_not_equal(x.var, self.values[place] - x.offset)
