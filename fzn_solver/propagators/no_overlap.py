# cython: infer_types=True
"""diffn without literals: a pair of boxes with one way left to be apart takes it."""

from collections.abc import Sequence

import cython
from cython.cimports.fzn_solver.engine.base import vector
from cython.cimports.fzn_solver.engine.domains import FILTER_STEPS
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.store import CHEAP, Store
from cython.cimports.fzn_solver.propagators.pending import (
    Pending,
    add_pending,
    clear_pending,
    start_with_all,
    take_pending,
)
from cython.cimports.fzn_solver.propagators.tasks import (
    Task,
    because_ends_from,
    because_present,
    because_starts_by,
    earliest_end,
    latest_start,
    load_tasks,
    watch_task,
)


@cython.final
@cython.cclass
class NoOverlap(Propagator):
    """Box i is the tasks `2 * i` and `2 * i + 1`, one for each axis, which share a presence."""

    sides: vector[Task]
    count: cython.int
    moved: Pending

    def __init__(self, store: Store, sides: Sequence[object]) -> None:
        Propagator.__init__(self, store, CHEAP)
        load_tasks(cython.address(self.sides), list(sides))
        self.count = len(sides) // 2
        start_with_all(cython.address(self.moved), self.count)
        for i in range(2 * self.count):
            watch_task(store, cython.address(self.sides[i]), self.id, i // 2)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def notify(self, store: Store, tag: cython.int) -> cython.bint:
        add_pending(cython.address(self.moved), tag)
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def cancel(self) -> cython.void:
        clear_pending(cython.address(self.moved))

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def propagate(self, store: Store) -> cython.bint:
        while not store.must_stop():
            store.tick(FILTER_STEPS, self.moved.is_listed.size() * 4)
            i = take_pending(cython.address(self.moved))
            if i < 0:
                break
            if not store.is_true(self.sides[2 * i].presence):
                continue
            for j in range(self.count):
                if j != i and not self.separate(store, 2 * i, 2 * j):
                    return False
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def side_of(self, way: cython.int, a: cython.int, b: cython.int) -> cython.pointer[Task]:
        """In way 0 to 3, this side ends before that of `way ^ 1` starts."""
        return cython.address(self.sides[(b if way & 1 else a) + (way >> 1)])

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def separate(self, store: Store, a: cython.int, b: cython.int) -> cython.bint:
        only: cython.int = -1
        for way in range(4):
            before, after = self.side_of(way, a, b), self.side_of(way ^ 1, a, b)
            if earliest_end(store, before) <= latest_start(store, after):
                if only >= 0:
                    return True
                only = way
        if not store.is_true(self.sides[b].presence):
            return True
        only = max(only, 0)
        before, after = self.side_of(only, a, b), self.side_of(only ^ 1, a, b)
        bound = earliest_end(store, before) - after.start_offset
        if bound > store.lb(after.start):
            self.because_only(store, only, a, b)
            store.because_lb(before.end)
            if not store.set_lb(after.start, bound, store.reason(self.id)):
                return False
        bound = latest_start(store, after) - before.end_offset
        if bound < store.ub(before.end):
            self.because_only(store, only, a, b)
            store.because_ub(after.start)
            return store.set_ub(before.end, bound, store.reason(self.id))
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def because_only(
        self, store: Store, only: cython.int, a: cython.int, b: cython.int
    ) -> cython.void:
        because_present(store, cython.address(self.sides[a]))
        because_present(store, cython.address(self.sides[b]))
        for way in range(4):
            if way != only:
                before, after = self.side_of(way, a, b), self.side_of(way ^ 1, a, b)
                because_starts_by(store, after, latest_start(store, after))
                because_ends_from(store, before, latest_start(store, after) + 1)
