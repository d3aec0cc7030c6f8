# cython: infer_types=True
"""table, by compact table (Demeulenaere and others, 2016): the live rows are a sparse bitset."""

import cython
from cython.cimports.fzn_solver.engine.base import Value, Var, Word, not_equal, vector
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.store import CHEAP, NO_TAG, Store

# A column's choices are `first..end`, and the first `alive` of them have not been ruled out.
Column = cython.struct(alive=Value, var=Var, first=cython.int, end=cython.int)
# One value of one column: its rows start at `support`, and `residue` is a word that last held one.
Choice = cython.struct(value=Value, support=cython.long, residue=cython.int, column=cython.int)


@cython.final
@cython.cclass
class Supports:
    """For each value of each column, the rows that have it. Many constraints share one."""

    rows: cython.long
    words: cython.int
    bits: vector[Word]
    #: By column, from a value to where its bits start.
    starts = cython.declare(list[dict[int, int]], visibility="readonly")

    def __init__(self, cells: list[int], arity: cython.int) -> None:
        self.rows = len(cells) // arity
        self.words = (self.rows + 63) // 64
        self.starts = [{} for _ in range(arity)]
        for column in range(arity):
            starts = self.starts[column]
            for row in range(self.rows):
                start: cython.long = starts.setdefault(
                    cells[row * arity + column], self.bits.size()
                )
                if start == self.bits.size():
                    self.bits.resize(start + self.words)
                self.bits[start + (row >> 6)] |= cython.cast(Word, 1) << (row & 63)


@cython.final
@cython.cclass
class CompactTable(Propagator):
    """Each column is a variable and, for each of its values, that value's `Supports.starts`.

    A payload is the choice that was removed, or -1 when no row is left.
    """

    supports: Supports
    columns: vector[Column]
    choices: vector[Choice]
    order: vector[cython.int]  # the choices, with each column's live ones first
    live: vector[Value]
    nonzero: vector[cython.int]  # the first `nonzero_count` are the words with a live row
    nonzero_count: Value
    mask: vector[Word]
    possible: vector[Word]  # the rows that the domains allowed when it was posted
    has_started: cython.bint

    def __init__(
        self, store: Store, supports: Supports, columns: list[tuple[int, dict[int, int]]]
    ) -> None:
        Propagator.__init__(self, store, CHEAP)
        self.supports = supports
        self.nonzero_count = supports.words
        self.nonzero = list(range(supports.words))
        self.live.assign(supports.words, -1)
        self.mask.resize(supports.words)
        for x, starts in columns:
            first: cython.int = self.choices.size()
            for value, start in starts.items():
                self.order.push_back(self.choices.size())
                self.choices.push_back(Choice(value, start, 0, self.columns.size()))
            self.columns.push_back(Column(len(starts), x, first, self.choices.size()))
            self.intersect(store, first, self.choices.size(), True)
            store.watch_domain(x, self.id, NO_TAG)
        for word in range(supports.words):
            self.possible.push_back(self.live[word])

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def intersect(
        self, store: Store, first: cython.int, end: cython.int, keeps: cython.bint
    ) -> cython.void:
        """Keep, or else drop, the rows of the choices at `first..end` in the order."""
        count: cython.int = self.nonzero_count
        nonzero, mask, live = self.nonzero.data(), self.mask.data(), self.live.data()
        for k in range(count):
            mask[k] = 0
        for place in range(first, end):
            bits = self.supports.bits.data() + self.choices[self.order[place]].support
            for k in range(count):
                mask[k] |= bits[nonzero[k]]
        flip: Word = 0 if keeps else ~cython.cast(Word, 0)
        for k in range(count - 1, -1, -1):
            word = nonzero[k]
            store.write(live + word, live[word] & (mask[k] ^ flip))
            if not live[word]:
                count -= 1
                nonzero[k], nonzero[count] = nonzero[count], word
        store.write(cython.address(self.nonzero_count), count)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def propagate(self, store: Store) -> cython.bint:
        changes: cython.int = 0 if self.has_started else 2
        changed: cython.int = -1
        self.has_started = True
        for c in range(self.columns.size()):
            column = cython.address(self.columns[c])
            if cython.cast(Value, store.size(column.var)) != column.alive:
                changes, changed = changes + 1, c
                self.update(store, column)
        if self.nonzero_count == 0:
            return store.fail(self.lazy(-1))
        open_columns: cython.int = 0
        for c in range(self.columns.size() if changes else 0):
            column = cython.address(self.columns[c])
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
    def has_row(self, choice: cython.pointer[Choice]) -> cython.bint:
        bits = self.supports.bits.data() + choice.support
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
    def explain(self, store: Store, payload: cython.int) -> cython.void:
        """Removed values that cover the rows in question; those of the root cost nothing."""
        words, bits, rows = self.supports.words, self.supports.bits.data(), self.mask.data()
        own: cython.int = self.choices[payload].column if payload >= 0 else -1
        for word in range(words):
            rows[word] = self.possible[word]
            if payload >= 0:
                rows[word] &= bits[self.choices[payload].support + word]
        for is_after_root in range(2):
            for i in range(self.choices.size()):
                choice = cython.address(self.choices[i])
                x = self.columns[choice.column].var
                if choice.column == own or store.contains(x, choice.value):
                    continue
                position = store.position(not_equal(x, choice.value))
                if position >= store.moment or (position > 0) != is_after_root:
                    continue
                covered: Word = 0
                for word in range(words):
                    covered |= rows[word] & bits[choice.support + word]
                    rows[word] &= ~bits[choice.support + word]
                if covered:
                    store.because_not_equal(x, choice.value)
