# cython: infer_types=True
"""matrix[row, column] = result, for a matrix of constants."""

import cython
from cython.cimports.fzn_solver.engine.base import LIMIT, Value, Var, not_equal, vector
from cython.cimports.fzn_solver.engine.domains import FILTER_STEPS
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.store import CHEAP, NO_TAG, Store

RAISED = cython.declare(cython.int, -1)
LOWERED = cython.declare(cython.int, -2)
# What a reason knows of a line.
PRESENT = cython.declare(cython.char, 0)
ABSENT = cython.declare(cython.char, 1)
EXCLUDED = cython.declare(cython.char, 2)  # by the premises so far

# A *line* is a row or a column, counted from 0. The rows come first among all the lines.
Axis = cython.struct(var=Var, base=Value, count=cython.int, stride=cython.int, first=cython.int)
Cell = cython.struct(row=cython.int, column=cython.int)


@cython.final
@cython.cclass
class Matrix:
    """The constants, row by row, and room to work in. Many elements share one."""

    entries: vector[Value]
    values: vector[Value]  # the distinct entries, rising
    ranks: vector[cython.int]  # of each entry among the values
    marks: vector[Value]  # by rank
    stamp: Value

    def __init__(self, entries: list[int]) -> None:
        values = sorted(set(entries))
        rank_of = dict(zip(values, range(len(values)), strict=True))
        self.entries, self.values = entries, values
        self.ranks = [rank_of[entry] for entry in entries]
        self.marks.resize(len(values))


@cython.final
@cython.cclass
class MatrixElement(Propagator):
    """The indices lie within the matrix. Each line and value keeps the cell that last supported it.

    A payload is RAISED, LOWERED, a removed line, or the number of lines plus a removed rank.
    """

    matrix: Matrix
    axes: vector[Axis]
    result: Var
    line_count: cython.int
    partners: vector[cython.int]  # by line
    ends: vector[Cell]  # for the result's two bounds
    supports: vector[Cell]  # by rank; empty if only the result's bounds are filtered
    columns: vector[cython.int]
    states: vector[cython.char]  # by line

    def __init__(
        self,
        store: Store,
        matrix: Matrix,
        row: tuple[int, int],
        column: tuple[int, int],
        width: cython.int,
        result: Var,
        makes_holes: cython.bint,
    ) -> None:
        """An index is a handle and its value for the first line."""
        Propagator.__init__(self, store, CHEAP)
        height: cython.int = matrix.entries.size() // width
        self.matrix, self.result, self.line_count = matrix, result, height + width
        self.axes.push_back(Axis(row[0], row[1], height, width, 0))
        self.axes.push_back(Axis(column[0], column[1], width, 1, height))
        self.partners.resize(self.line_count)
        self.states.resize(self.line_count)
        self.ends.resize(2)
        if makes_holes:
            self.supports.resize(matrix.values.size())
        for x in (row[0], column[0], result):
            store.watch_domain(x, self.id, NO_TAG)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def propagate(self, store: Store) -> cython.bint:
        rows, columns = self.axes[0], self.axes[1]
        if store.is_fixed(rows.var) and store.is_fixed(columns.var):
            store.retire(self.id)
            store.because_fixed(rows.var)
            store.because_fixed(columns.var)
            entry = self.entry(store.lb(rows.var) - rows.base, store.lb(columns.var) - columns.base)
            return store.fix(self.result, entry, store.reason(self.id))
        return (
            self.filter_lines(store, 0)
            and self.filter_lines(store, 1)
            and self.filter_bounds(store)
            and self.filter_values(store)
        )

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def entry(self, row: cython.long, column: cython.long) -> Value:
        return self.matrix.entries[row * self.axes[1].count + column]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def is_support(self, store: Store, cell: cython.pointer[Cell], value: Value) -> cython.bint:
        return (
            store.contains(self.axes[0].var, self.axes[0].base + cell.row)
            and store.contains(self.axes[1].var, self.axes[1].base + cell.column)
            and self.entry(cell.row, cell.column) == value
        )

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def filter_lines(self, store: Store, side: cython.int) -> cython.bint:
        own, other = self.axes[side], self.axes[1 - side]
        steps: Value = 0
        value = store.lb(own.var)
        while value <= store.ub(own.var):
            line: cython.int = value - own.base
            entries = self.matrix.entries.data() + line * own.stride
            partner: Value = self.partners[own.first + line]
            steps += 2
            if not (
                store.contains(other.var, other.base + partner)
                and store.contains(self.result, entries[partner * other.stride])
            ):
                candidate = store.lb(other.var)
                while candidate <= store.ub(other.var) and not store.contains(
                    self.result, entries[(candidate - other.base) * other.stride]
                ):
                    steps += 2
                    candidate = store.next_value(other.var, candidate)
                if candidate <= store.ub(other.var):
                    self.partners[own.first + line] = candidate - other.base
                elif not store.remove(own.var, value, self.lazy(own.first + line)):
                    return False
            value = store.next_value(own.var, value)
        store.tick(FILTER_STEPS, 2 * steps)
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def list_columns(self, store: Store) -> cython.void:
        axis = self.axes[1]
        self.columns.clear()
        value = store.lb(axis.var)
        while value <= store.ub(axis.var):
            self.columns.push_back(value - axis.base)
            value = store.next_value(axis.var, value)
        store.tick(FILTER_STEPS, self.columns.size())

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def filter_bounds(self, store: Store) -> cython.bint:
        result, rows = self.result, self.axes[0]
        low, high = store.lb(result), store.ub(result)
        least: Value = low if self.is_support(store, self.ends.data(), low) else LIMIT
        most: Value = high if self.is_support(store, self.ends.data() + 1, high) else -LIMIT
        if least == low and most == high:
            return True
        self.list_columns(store)
        value = store.lb(rows.var)
        while value <= store.ub(rows.var) and (least > low or most < high):
            row: cython.int = value - rows.base
            entries = self.matrix.entries.data() + row * rows.stride
            store.tick(FILTER_STEPS, 2 + self.columns.size() // 2)
            for i in range(self.columns.size()):
                entry = entries[self.columns[i]]
                if entry < least and store.contains(result, entry):
                    least, self.ends[0] = entry, Cell(row, self.columns[i])
                if entry > most and store.contains(result, entry):
                    most, self.ends[1] = entry, Cell(row, self.columns[i])
            value = store.next_value(rows.var, value)
        return store.set_lb(result, least, self.lazy(RAISED)) and store.set_ub(
            result, most, self.lazy(LOWERED)
        )

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def filter_values(self, store: Store) -> cython.bint:
        values, marks = self.matrix.values.data(), self.matrix.marks.data()
        self.matrix.stamp += 1
        stamp, rows = self.matrix.stamp, self.axes[0]
        missing: cython.int = 0
        store.tick(FILTER_STEPS, 4 * self.supports.size())
        for rank in range(self.supports.size()):
            if store.contains(self.result, values[rank]) and not self.is_support(
                store, self.supports.data() + rank, values[rank]
            ):
                marks[rank] = stamp
                missing += 1
        if not missing:
            return True
        self.list_columns(store)
        value = store.lb(rows.var)
        while missing and value <= store.ub(rows.var):
            row: cython.int = value - rows.base
            ranks = self.matrix.ranks.data() + row * rows.stride
            store.tick(FILTER_STEPS, 2 + self.columns.size() // 2)
            for i in range(self.columns.size()):
                rank = ranks[self.columns[i]]
                if marks[rank] == stamp:
                    marks[rank], self.supports[rank] = 0, Cell(row, self.columns[i])
                    missing -= 1
            value = store.next_value(rows.var, value)
        for rank in range(self.supports.size() if missing else 0):
            if marks[rank] == stamp and not store.remove(
                self.result, values[rank], self.lazy(self.line_count + rank)
            ):
                return False
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def explain(self, store: Store, payload: cython.int) -> cython.void:
        """No cell was left in the removed line, or with an entry in the removed range."""
        low: Value = -LIMIT
        high: Value = LIMIT
        if payload == RAISED:
            high = store.wanted_lb(self.result) - 1
        elif payload == LOWERED:
            low = store.wanted_ub(self.result) + 1
        elif payload >= self.line_count:
            low = high = self.matrix.values[payload - self.line_count]
        self.recall_lines(store, 0, payload)
        self.recall_lines(store, 1, payload)
        self.blame_result(store, cython.address(low), cython.address(high))
        self.blame_lines(store, 1, PRESENT, low, high)
        self.blame_lines(store, 0, ABSENT, low, high)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def recall_lines(self, store: Store, side: cython.int, payload: cython.int) -> cython.void:
        axis = self.axes[side]
        states = self.states.data() + axis.first
        only: Value = payload - axis.first
        if not 0 <= only < axis.count:
            only = store.lb_then(axis.var) - axis.base
            if only == store.ub_then(axis.var) - axis.base:
                store.because_equal(axis.var, axis.base + only)
            else:
                only = -1
        store.tick(FILTER_STEPS, axis.count * (4 if only < 0 else 1))
        for line in range(axis.count):
            if only >= 0:
                states[line] = PRESENT if line == only else EXCLUDED
                continue
            position = store.position(not_equal(axis.var, axis.base + line))
            states[line] = PRESENT if position >= store.moment else ABSENT if position else EXCLUDED

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def blame_result(
        self, store: Store, low: cython.pointer[Value], high: cython.pointer[Value]
    ) -> cython.void:
        """The result lacked the entries of the cells that were left. Narrows the range by that."""
        rows, columns = self.axes[0], self.axes[1]
        least, most = store.lb_then(self.result), store.ub_then(self.result)
        floor, ceiling = low[0], high[0]
        self.matrix.stamp += 1
        for row in range(rows.count):
            if self.states[row] != PRESENT:
                continue
            store.tick(FILTER_STEPS, columns.count // 2)
            for column in range(columns.count):
                entry = self.entry(row, column)
                if self.states[columns.first + column] != PRESENT or not floor <= entry <= ceiling:
                    continue
                rank = self.matrix.ranks[row * rows.stride + column]
                if entry < least:
                    floor = entry + 1
                elif entry > most:
                    ceiling = entry - 1
                elif self.matrix.marks[rank] != self.matrix.stamp:
                    self.matrix.marks[rank] = self.matrix.stamp
                    store.because_not_equal(self.result, entry)
        if floor > low[0]:
            store.because_at_least(self.result, floor)
        if ceiling < high[0]:
            store.because_at_most(self.result, ceiling)
        low[0], high[0] = floor, ceiling

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def blame_lines(
        self, store: Store, side: cython.int, crossing: cython.char, low: Value, high: Value
    ) -> cython.void:
        """Name each absent line with an entry in range, on a line in a state up to `crossing`."""
        own, other = self.axes[side], self.axes[1 - side]
        for line in range(own.count):
            if self.states[own.first + line] != ABSENT:
                continue
            store.tick(FILTER_STEPS, 1 + other.count // 4)
            for partner in range(other.count):
                place = line * own.stride + partner * other.stride
                if (
                    self.states[other.first + partner] <= crossing
                    and low <= self.matrix.entries[place] <= high
                    and self.matrix.marks[self.matrix.ranks[place]] != self.matrix.stamp
                ):
                    self.states[own.first + line] = EXCLUDED
                    store.because_not_equal(own.var, own.base + line)
                    break
