# cython: infer_types=True
"""table, by compact table (Demeulenaere and others, 2016): the live rows are a sparse bitset."""

import cython
from cython.cimports.fzn_solver.engine.base import (
    AT_LEAST,
    Value,
    Var,
    Wide,
    Word,
    lowest_bit,
    not_equal,
    vector,
)
from cython.cimports.fzn_solver.engine.domains import FILTER_STEPS
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.store import CHEAP, NO_TAG, Store
from cython.cimports.fzn_solver.propagators.table_rows import TableRows

# A column's choices are `first..end`, by ascending value. The first `alive` of them in the order
# have not been ruled out; in a wide column, which follows only bounds, those are `low..high`.
Column = cython.struct(
    alive=Value,
    low=Value,
    high=Value,
    var=Var,
    first=cython.int,
    end=cython.int,
    is_wide=cython.bint,
)
# One value of one column: its bitset starts at `support`, and `residue` last held a live row.
Choice = cython.struct(
    value=Value, support=cython.long, key=cython.int, residue=cython.int, column=cython.int
)
# While a reason is built: the choices within a column's bounds, and within its premises so far.
Span = cython.struct(low=cython.int, high=cython.int, stated_low=cython.int, stated_high=cython.int)
# While reason number `reason` is built: when a choice was removed, or 0 once it is a premise.
Removal = cython.struct(reason=cython.long, position=cython.int)

NO_ROW_LEFT = cython.declare(cython.int, -1)
#: A reason starts from another column's bounds when they leave this many times fewer rows.
WORTHWHILE_SAVING = cython.declare(cython.long, 4)
#: A guess, to compare reading the live rows with reading the rows of some choices.
ROWS_IN_A_LIVE_WORD = cython.declare(cython.long, 8)
#: Up to this many words, reasons come from the bitsets whatever that costs.
FEW_WORDS = cython.declare(cython.int, 16)


@cython.final
@cython.cclass
class CompactTable(Propagator):
    """Each column is a view, confined to the column's values, and whether it is wide.

    A payload is the choice that was removed, NO_ROW_LEFT, or `-2 - (2 * column + is_upper)` for a
    bound.
    """

    rows: TableRows
    columns: vector[Column]
    choices: vector[Choice]
    order: vector[cython.int]  # the choices, with each column's live ones first
    live: vector[Value]
    nonzero: vector[cython.int]  # the first `nonzero_count` are the words with a live row
    nonzero_count: Value
    mask: vector[Word]
    has_started: cython.bint
    can_scan: cython.bint  # every choice has a bitset, and no column is wide
    # Small tables use the rest only for reasons, so it stays off the cache lines above.
    choice_of: vector[cython.int]  # by key, or -1
    possible: vector[Word]  # the rows that the domains allowed when it was posted
    uncovered: vector[cython.int]
    spans: vector[Span]
    removals: vector[Removal]
    reasons: cython.long

    def __init__(
        self, store: Store, rows: TableRows, columns: list[tuple[int, int, int, bool]]
    ) -> None:
        Propagator.__init__(self, store, CHEAP)
        self.rows = rows
        self.nonzero_count = rows.words
        self.nonzero = list(range(rows.words))
        self.live.assign(rows.words, -1)
        self.mask.resize(rows.words)
        self.choice_of.assign(rows.values.size(), -1)
        self.can_scan = True
        for x, scale, offset, is_wide in columns:
            self.add_column(store, x, scale, offset, is_wide)
        for word in range(rows.words):
            self.possible.push_back(self.live[word])
        if self.can_scan and rows.words <= FEW_WORDS:
            self.choice_of.clear()
            self.choice_of.shrink_to_fit()
        self.choices.shrink_to_fit()

    @cython.cfunc
    def add_column(
        self, store: Store, x: Var, scale: Wide, offset: Wide, is_wide: cython.bint
    ) -> None:
        c: cython.int = self.columns.size()
        first: cython.int = self.choices.size()
        for key in range(self.rows.first_keys[c], self.rows.first_keys[c + 1]):
            value: Wide = (self.rows.values[key] - offset) // scale
            if (
                value * scale + offset == self.rows.values[key]
                and store.lb(x) <= value <= store.ub(x)
                and store.contains(x, value)
            ):
                self.choice_of[key] = self.choices.size()
                self.order.push_back(self.choices.size())
                self.choices.push_back(Choice(value, self.rows.bit_starts[key], key, 0, c))
                self.can_scan &= self.rows.bit_starts[key] >= 0 and not is_wide
        end: cython.int = self.choices.size()
        self.columns.push_back(Column(end - first, first, end - 1, x, first, end, is_wide))
        self.intersect(store, first, end, True)
        if is_wide:
            store.watch_bounds(x, self.id, NO_TAG)
        else:
            store.watch_domain(x, self.id, NO_TAG)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def intersect(
        self, store: Store, first: cython.int, end: cython.int, keeps: cython.bint
    ) -> cython.void:
        """Keep, or else drop, the rows of the choices at `first..end` in the order."""
        count: cython.int = self.nonzero_count
        nonzero, mask = self.nonzero.data(), self.mask.data()
        for k in range(count):
            mask[nonzero[k]] = 0
        for place in range(first, end):
            choice = cython.address(self.choices[self.order[place]])
            if choice.support < 0:
                self.rows.mark_listed(choice.key, choice.key, mask)
                continue
            bits = self.rows.bits.data() + choice.support
            for k in range(count):
                mask[nonzero[k]] |= bits[nonzero[k]]
        self.apply_mask(store, keeps)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def apply_mask(self, store: Store, keeps: cython.bint) -> cython.void:
        count: cython.int = self.nonzero_count
        nonzero, mask, live = self.nonzero.data(), self.mask.data(), self.live.data()
        flip: Word = 0 if keeps else ~cython.cast(Word, 0)
        for k in range(count - 1, -1, -1):
            word = nonzero[k]
            store.write(live + word, live[word] & (mask[word] ^ flip))
            if not live[word]:
                count -= 1
                nonzero[k], nonzero[count] = nonzero[count], word
        store.write(cython.address(self.nonzero_count), count)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def propagate(self, store: Store) -> cython.bint:
        store.tick(FILTER_STEPS, self.choices.size() * (2 + self.nonzero_count // 8))
        changes: cython.int = 0 if self.has_started else 2
        changed: cython.int = -1
        self.has_started = True
        for c in range(self.columns.size()):
            column = cython.address(self.columns[c])
            if column.is_wide:
                if store.is_fixed(column.var):
                    changes += 2 * self.update_bounds(store, c)
            elif cython.cast(Value, store.size(column.var)) != column.alive:
                changes, changed = changes + 1, c
                self.update(store, column)
        # Last, as they cost little once few rows are live. Twice, as new bounds need a row too.
        for c in range(0 if self.can_scan else self.columns.size()):
            if self.columns[c].is_wide:
                changes += 2 * self.update_bounds(store, c)
        if self.nonzero_count == 0:
            return store.fail(self.lazy(NO_ROW_LEFT))
        open_columns: cython.int = 0
        for c in range(self.columns.size() if changes else 0):
            column = cython.address(self.columns[c])
            if column.is_wide:
                if not self.filter_bounds(store, c):
                    return False
                open_columns += column.low < column.high
                continue
            if (
                column.alive > 1
                and (changes > 1 or c != changed)
                and not self.filter(store, column)
            ):
                return False
            open_columns += column.alive > 1
        if changes and open_columns == 0:
            store.retire(self.id)
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def update(self, store: Store, column: cython.pointer[Column]) -> cython.void:
        order = self.order.data()
        old_end: cython.int = column.first + column.alive
        end = old_end
        for place in range(old_end - 1, column.first - 1, -1):
            if not store.contains(column.var, self.choices[order[place]].value):
                end -= 1
                order[place], order[end] = order[end], order[place]
        store.write(cython.address(column.alive), end - column.first)
        if old_end - end < column.alive:
            self.intersect(store, end, old_end, False)
        else:
            self.intersect(store, column.first, end, True)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def choice_from(self, column: cython.pointer[Column], value: Value) -> cython.int:
        """The first choice that is at least the value."""
        low, high = column.first, column.end
        while low < high:
            middle: cython.int = (low + high) >> 1
            if self.choices[middle].value < value:
                low = middle + 1
            else:
                high = middle
        return low

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def update_bounds(self, store: Store, c: cython.int) -> cython.bint:
        """Returns whether they moved."""
        column = cython.address(self.columns[c])
        lb, ub = store.lb(column.var), store.ub(column.var)
        if lb == self.choices[column.low].value and ub == self.choices[column.high].value:
            return False
        low, high = self.choice_from(column, lb), self.choice_from(column, ub)
        kept: cython.long = high - low
        dropped: cython.long = column.high - column.low - kept
        if self.nonzero_count * ROWS_IN_A_LIVE_WORD < min(kept, dropped):
            self.drop_rows_outside(store, c, low, high)
        elif kept < dropped:
            self.intersect(store, low, high + 1, True)
        else:
            if low > column.low:
                self.intersect(store, column.low, low, False)
            if high < column.high:
                self.intersect(store, high + 1, column.high + 1, False)
        store.write(cython.address(column.low), low)
        store.write(cython.address(column.high), high)
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def drop_rows_outside(
        self, store: Store, c: cython.int, low: cython.int, high: cython.int
    ) -> cython.void:
        for k in range(self.nonzero_count):
            word = self.nonzero[k]
            bits: Word = self.live[word]
            self.mask[word] = 0
            while bits:
                if low <= self.choice_at(64 * word + lowest_bit(bits), c) <= high:
                    self.mask[word] |= bits & -bits
                bits &= bits - 1
        self.apply_mask(store, True)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def choice_at(self, row: cython.long, c: cython.int) -> cython.int:
        return self.choice_of[self.rows.keys[row * self.rows.arity + c]]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def has_row(self, choice: cython.pointer[Choice]) -> cython.bint:
        if choice.support < 0:
            return self.has_listed_row(choice)
        bits = self.rows.bits.data() + choice.support
        if bits[choice.residue] & self.live[choice.residue]:
            return True
        for k in range(self.nonzero_count):
            if bits[self.nonzero[k]] & self.live[self.nonzero[k]]:
                choice.residue = self.nonzero[k]
                return True
        return False

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def has_listed_row(self, choice: cython.pointer[Choice]) -> cython.bint:
        listed = self.rows.listed.data() + self.rows.list_starts[choice.key]
        if self.live[listed[choice.residue] >> 6] >> (listed[choice.residue] & 63) & 1:
            return True
        for k in range(self.rows.rows_between(choice.key, choice.key)):
            if self.live[listed[k] >> 6] >> (listed[k] & 63) & 1:
                choice.residue = k
                return True
        return False

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def filter(self, store: Store, column: cython.pointer[Column]) -> cython.bint:
        order = self.order.data()
        end: cython.int = column.first + column.alive
        for place in range(end - 1, column.first - 1, -1):
            choice = order[place]
            if not self.has_row(cython.address(self.choices[choice])):
                if not store.remove(column.var, self.choices[choice].value, self.lazy(choice)):
                    return False
                end -= 1
                order[place], order[end] = order[end], choice
        store.write(cython.address(column.alive), end - column.first)
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def filter_bounds(self, store: Store, c: cython.int) -> cython.bint:
        column = cython.address(self.columns[c])
        low: cython.int = column.low
        high: cython.int = column.high
        # Stepping inward is quick among many live rows, and reading them all among few.
        steps_left: cython.long = self.nonzero_count
        while steps_left and not self.has_row(cython.address(self.choices[low])):
            low, steps_left = low + 1, steps_left - 1
        while steps_left and not self.has_row(cython.address(self.choices[high])):
            high, steps_left = high - 1, steps_left - 1
        if not steps_left:
            low, high = column.end, column.first
            for k in range(self.nonzero_count):
                bits: Word = self.live[self.nonzero[k]]
                while bits:
                    choice = self.choice_at(64 * self.nonzero[k] + lowest_bit(bits), c)
                    low, high = min(low, choice), max(high, choice)
                    bits &= bits - 1
        store.write(cython.address(column.low), low)
        store.write(cython.address(column.high), high)
        return store.set_lb(
            column.var, self.choices[low].value, self.lazy(-2 - 2 * c)
        ) and store.set_ub(column.var, self.choices[high].value, self.lazy(-3 - 2 * c))

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def explain(self, store: Store, payload: cython.int) -> cython.void:
        """Removed values that cover the rows in question; those of the root cost nothing."""
        if self.can_scan and self.rows.words <= FEW_WORDS:
            self.cover_by_words(store, payload)
            return
        own = self.open_spans(store, payload)
        source = self.narrowest_column(own)
        cells = self.rows_in_span(source) * self.rows.arity
        if self.can_scan and self.choices.size() * self.rows.words < cells * WORTHWHILE_SAVING:
            self.cover_by_words(store, payload)
        else:
            self.cover_by_rows(store, own, source)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def cover_by_words(self, store: Store, payload: cython.int) -> cython.void:
        bits, rows = self.rows.bits.data(), self.mask.data()
        own: cython.int = self.choices[payload].column if payload >= 0 else -1
        self.uncovered.resize(self.rows.words)
        uncovered = self.uncovered.data()
        count: cython.int = 0
        for word in range(self.rows.words):
            rows[word] = self.possible[word]
            if payload >= 0:
                rows[word] &= bits[self.choices[payload].support + word]
            uncovered[count] = word
            count += rows[word] != 0
        for is_after_root in range(2):
            for i in range(self.choices.size()):
                if count == 0:
                    return
                choice = cython.address(self.choices[i])
                x = self.columns[choice.column].var
                if choice.column == own or store.contains(x, choice.value):
                    continue
                position = store.position(not_equal(x, choice.value))
                if position >= store.moment or (position > 0) != is_after_root:
                    continue
                covered: Word = 0
                kept: cython.int = 0
                for k in range(count):
                    word = uncovered[k]
                    covered |= rows[word] & bits[choice.support + word]
                    rows[word] &= ~bits[choice.support + word]
                    uncovered[kept] = word
                    kept += rows[word] != 0
                count = kept
                if covered:
                    store.because_not_equal(x, choice.value)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def open_spans(self, store: Store, payload: cython.int) -> cython.int:
        """Returns the pruned column, or -1. Its span is the choices whose loss is in question."""
        self.spans.resize(self.columns.size())
        for c in range(self.columns.size()):
            column = cython.address(self.columns[c])
            low = self.choice_from(column, store.lb_then(column.var))
            high = self.choice_from(column, store.ub_then(column.var) + 1) - 1
            self.spans[c] = Span(low, high, column.first, column.end - 1)
        if payload == NO_ROW_LEFT:
            return -1
        own: cython.int = self.choices[payload].column if payload >= 0 else (-2 - payload) >> 1
        column, span = cython.address(self.columns[own]), cython.address(self.spans[own])
        if payload >= 0:
            span.low = span.high = payload
        elif payload & 1:
            store.because_at_most(column.var, store.ub_then(column.var))
            span.low = self.choice_from(column, store.wanted_ub(column.var) + 1)
        else:
            store.because_at_least(column.var, store.lb_then(column.var))
            span.high = self.choice_from(column, store.wanted_lb(column.var)) - 1
        span.stated_low, span.stated_high = span.low, span.high
        return own

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def rows_in_span(self, c: cython.int) -> cython.long:
        span = self.spans[c]
        if span.low > span.high:
            return 0
        return self.rows.rows_between(self.choices[span.low].key, self.choices[span.high].key)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def narrowest_column(self, own: cython.int) -> cython.int:
        best: cython.int = 0
        for c in range(1, self.columns.size()):
            if self.rows_in_span(c) < self.rows_in_span(best):
                best = c
        if own >= 0 and self.rows_in_span(own) <= self.rows_in_span(best) * WORTHWHILE_SAVING:
            return own
        return best

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def cover_by_rows(self, store: Store, own: cython.int, source: cython.int) -> cython.void:
        """The source column's span rules out all other rows, so only its own are read."""
        self.removals.resize(self.choices.size())
        self.reasons += 1
        span = cython.address(self.spans[source])
        span.stated_low, span.stated_high = span.low, span.high
        for k in range(self.rows_in_span(source)):
            row = self.rows.listed[self.rows.list_starts[self.choices[span.low].key] + k]
            if self.possible[row >> 6] >> (row & 63) & 1:
                keys = self.rows.keys.data() + cython.cast(cython.long, row) * self.rows.arity
                if not self.is_covered(keys):
                    self.cover_row(store, own, keys)
        for c in range(self.columns.size()):
            column, span = cython.address(self.columns[c]), cython.address(self.spans[c])
            if c != own and span.stated_low > column.first:
                store.because_at_least(column.var, self.choices[span.stated_low - 1].value + 1)
            if c != own and span.stated_high < column.end - 1:
                store.because_at_most(column.var, self.choices[span.stated_high + 1].value - 1)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def is_covered(self, keys: cython.p_int) -> cython.bint:
        for c in range(self.columns.size()):
            i = self.choice_of[keys[c]]
            if not self.spans[c].stated_low <= i <= self.spans[c].stated_high or (
                self.removals[i].reason == self.reasons and self.removals[i].position == 0
            ):
                return True
        return False

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def cover_row(self, store: Store, own: cython.int, keys: cython.p_int) -> cython.void:
        """State the row's earliest removed cell, as a bound if one removed it."""
        earliest: cython.int = store.moment
        best: cython.int = -1
        for c in range(self.columns.size()):
            if c == own:
                continue
            i = self.choice_of[keys[c]]
            if self.removals[i].reason != self.reasons:
                position = store.position(not_equal(self.columns[c].var, self.choices[i].value))
                self.removals[i] = Removal(self.reasons, position)
            if self.removals[i].position < earliest:
                earliest, best = self.removals[i].position, i
        if earliest == 0:
            return
        choice = cython.address(self.choices[best])
        span = cython.address(self.spans[choice.column])
        is_bound: cython.bint = store.trail[earliest].relation == AT_LEAST
        if is_bound and best < span.low:
            span.stated_low = best + 1
        elif is_bound and best > span.high:
            span.stated_high = best - 1
        else:
            self.removals[best].position = 0
            store.because_not_equal(self.columns[choice.column].var, choice.value)
