# cython: infer_types=True
"""Channels a row and a column to the place of their cell in a flattened matrix."""

import cython
from cython.cimports.fzn_solver.engine.base import Value, Var, vector
from cython.cimports.fzn_solver.engine.domains import FILTER_STEPS
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.store import CHEAP, NO_TAG, Store

# A *line* is a row or a column, counted from 0. The rows come first among all the lines.
Axis = cython.struct(var=Var, base=Value, count=cython.int, stride=cython.int, first=cython.int)


@cython.final
@cython.cclass
class CellIndex(Propagator):
    """The indices lie within the matrix. A payload is the line that lost its last cell."""

    axes: vector[Axis]
    cell: Var
    partners: vector[cython.int]  # by line: the crossing line that supported it last
    is_cleared: vector[Value]  # by line: its cells have been removed

    def __init__(
        self,
        store: Store,
        row: tuple[int, int],
        column: tuple[int, int],
        height: cython.int,
        width: cython.int,
        cell: Var,
    ) -> None:
        """An index is a handle and its value for the first line."""
        Propagator.__init__(self, store, CHEAP)
        self.cell = cell
        self.axes.push_back(Axis(row[0], row[1], height, width, 0))
        self.axes.push_back(Axis(column[0], column[1], width, 1, height))
        self.partners.resize(height + width)
        self.is_cleared.resize(height + width)
        for x in (row[0], column[0], cell):
            store.watch_domain(x, self.id, NO_TAG)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def propagate(self, store: Store) -> cython.bint:
        rows, columns = self.axes[0], self.axes[1]
        if store.is_fixed(self.cell):
            store.retire(self.id)
            store.because_fixed(self.cell)
            reason, place = store.reason(self.id), store.lb(self.cell)
            return store.fix(rows.var, rows.base + place // columns.count, reason) and store.fix(
                columns.var, columns.base + place % columns.count, reason
            )
        # Bounds first, so that the cells beyond them need not go one by one.
        for side in range(2):
            row = store.ub(rows.var) if side else store.lb(rows.var)
            column = store.ub(columns.var) if side else store.lb(columns.var)
            bound = (row - rows.base) * rows.stride + (column - columns.base)
            bound = -bound if side else bound
            if bound > store.lb(self.cell ^ side):
                store.because_lb(rows.var ^ side)
                store.because_lb(columns.var ^ side)
                if not store.set_lb(self.cell ^ side, bound, store.reason(self.id)):
                    return False
        return self.filter_lines(store, 0) and self.filter_lines(store, 1)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def filter_lines(self, store: Store, side: cython.int) -> cython.bint:
        own, other = self.axes[side], self.axes[1 - side]
        store.tick(FILTER_STEPS, own.count)
        for line in range(own.count):
            if self.is_cleared[own.first + line]:
                continue
            start = line * own.stride
            if not store.contains(own.var, own.base + line):
                store.write(cython.address(self.is_cleared[own.first + line]), True)
                store.tick(FILTER_STEPS, other.count)
                store.because_not_equal(own.var, own.base + line)
                reason = store.reason(self.id)
                for partner in range(other.count):
                    if not store.remove(self.cell, start + partner * other.stride, reason):
                        return False
            elif not store.contains(
                self.cell, start + self.partners[own.first + line] * other.stride
            ):
                store.tick(FILTER_STEPS, other.count // 2)
                for partner in range(other.count):
                    if store.contains(self.cell, start + partner * other.stride):
                        self.partners[own.first + line] = partner
                        break
                else:
                    if not store.remove(own.var, own.base + line, self.lazy(own.first + line)):
                        return False
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def explain(self, store: Store, payload: cython.int) -> cython.void:
        side: cython.int = payload >= self.axes[1].first
        own, other = self.axes[side], self.axes[1 - side]
        start = (payload - own.first) * own.stride
        for partner in range(other.count):
            store.because_not_equal(self.cell, start + partner * other.stride)
