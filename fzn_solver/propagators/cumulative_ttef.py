# cython: infer_types=True
"""cumulative, by energy: overload checking and time-table edge finding (Vilim, 2011)."""

from collections.abc import Sequence

import cython
from cython.cimports.fzn_solver.engine.base import Value, Var, vector
from cython.cimports.fzn_solver.engine.domains import FILTER_STEPS
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.sorting import sort_by_key
from cython.cimports.fzn_solver.engine.store import COSTLY, NO_TAG, Store
from cython.cimports.fzn_solver.propagators.tasks import (
    Task,
    because_ends_from,
    because_present,
    because_starts_by,
    delay,
    earliest_end,
    earliest_start,
    is_worth_delaying,
    latest_end,
    latest_start,
    load_mirrored_tasks,
)
from cython.cimports.fzn_solver.propagators.throttle import Throttle, reward, should_skip

# A task at the start of a pass. `free` is its duration outside its compulsory part, and the
# loads are the energy of all compulsory parts before its earliest start and its latest end.
Figures = cython.struct(
    latest_start=Value, demand=Value, free=Value, load_at_start=Value, load_at_end=Value
)


@cython.final
@cython.cclass
class TimetableEdgeFinding(Propagator):
    """Redundant beside `Timetable`. The horizon times the sum of demands fits 62 bits."""

    tasks: vector[Task]  # and then their mirror images
    count: cython.int
    capacity: Var
    throttle: Throttle
    starts: vector[Value]
    ends: vector[Value]
    figures: vector[Figures]
    by_start: vector[cython.int]
    by_end: vector[cython.int]
    with_parts: vector[cython.int]
    flexible: vector[cython.int]  # the tasks with free energy, by earliest start

    def __init__(self, store: Store, tasks: Sequence[object], capacity: Var) -> None:
        Propagator.__init__(self, store, COSTLY)
        load_mirrored_tasks(store, cython.address(self.tasks), list(tasks), self.id)
        self.count, self.capacity = len(tasks), capacity
        store.watch_ub(capacity, self.id, NO_TAG)
        self.by_start = self.by_end = list(range(2 * self.count))
        self.starts.resize(2 * self.count)
        self.ends.resize(2 * self.count)
        self.figures.resize(2 * self.count)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def propagate(self, store: Store) -> cython.bint:
        if should_skip(cython.address(self.throttle), store):
            return True
        store.tick(FILTER_STEPS, self.count * (16 + self.count))
        return self.filter_side(store, 0) and self.filter_side(store, self.count)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def measure(self, store: Store, side: cython.int) -> cython.void:
        self.with_parts.clear()
        for i in range(side, side + self.count):
            task, figures = cython.address(self.tasks[i]), cython.address(self.figures[i])
            self.starts[i], self.ends[i] = earliest_start(store, task), latest_end(store, task)
            figures.latest_start = latest_start(store, task)
            figures.demand = store.lb(task.demand) if store.is_true(task.presence) else 0
            part = max(0, earliest_end(store, task) - figures.latest_start)
            figures.free = store.lb(task.duration) - part
            if part and figures.demand:
                self.with_parts.push_back(i)
        sort_by_key(self.by_start.data() + side, self.count, self.starts.data())
        sort_by_key(self.by_end.data() + side, self.count, self.ends.data())
        self.flexible.clear()
        for rank in range(side, side + self.count):
            i = self.by_start[rank]
            if self.figures[i].free > 0 and self.figures[i].demand:
                self.flexible.push_back(i)
                self.figures[i].load_at_start = self.load_before(store, self.starts[i])
                self.figures[i].load_at_end = self.load_before(store, self.ends[i])

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def load_before(self, store: Store, time: Value) -> Value:
        load: Value = 0
        for k in range(self.with_parts.size()):
            i = self.with_parts[k]
            end = min(time, earliest_end(store, cython.address(self.tasks[i])))
            load += self.figures[i].demand * max(0, end - self.figures[i].latest_start)
        return load

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def filter_side(self, store: Store, side: cython.int) -> cython.bint:
        self.measure(store, side)
        previous: cython.int = -1
        for rank in range(side, side + self.count):
            i = self.by_end[rank]
            if self.figures[i].free <= 0 or not self.figures[i].demand or store.must_stop():
                continue
            if previous < 0 or self.ends[i] != self.ends[previous]:
                load = self.figures[i].load_at_end
                if not self.filter_windows(store, side, self.ends[i], load):
                    return False
            previous = i
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def filter_windows(
        self, store: Store, side: cython.int, end: Value, load: Value
    ) -> cython.bint:
        """The windows that close at `end`, from the shortest up."""
        limit = store.ub(self.capacity)
        # The task that would add most to the window by starting as early as it can.
        greediest: cython.int = -1
        appetite: Value = 0
        for k in range(cython.cast(cython.int, self.flexible.size()) - 1, -1, -1):
            i = self.flexible[k]
            begin, figures = self.starts[i], cython.address(self.figures[i])
            if begin >= end:
                continue
            if self.ends[i] <= end:
                load += figures.demand * figures.free
            else:
                extra = figures.demand * min(figures.free, end - begin)
                if extra > appetite:
                    greediest, appetite = i, extra
            spare = limit * (end - begin) - (load - figures.load_at_start)
            if spare < 0 and self.spare_energy(store, side, -1, begin, end) < 0:
                reward(cython.address(self.throttle))
                self.because_energy(store, side, -1, begin, end, limit * (end - begin) + 1)
                return store.fail(store.reason(self.id))
            if appetite and spare < appetite:
                if not self.push(store, side, greediest, begin, end):
                    return False
                appetite = 0
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def overlap(self, store: Store, i: cython.int, begin: Value, end: Value) -> Value:
        """The least time that the task spends in the window."""
        task = cython.address(self.tasks[i])
        if not store.is_true(task.presence):
            return 0
        inside = min(end - begin, store.lb(task.duration))
        return max(
            0, min(inside, earliest_end(store, task) - begin, end - latest_start(store, task))
        )

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def spare_energy(
        self, store: Store, side: cython.int, excluded: cython.int, begin: Value, end: Value
    ) -> Value:
        """Counted task by task, as the reason will be: the sweep only suggests windows."""
        spare = store.ub(self.capacity) * (end - begin)
        for i in range(side, side + self.count):
            if i != excluded:
                spare -= self.overlap(store, i, begin, end) * store.lb(self.tasks[i].demand)
        return spare

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def push(
        self, store: Store, side: cython.int, i: cython.int, begin: Value, end: Value
    ) -> cython.bint:
        task, demand = cython.address(self.tasks[i]), self.figures[i].demand
        area = store.ub(self.capacity) * (end - begin)
        too_long = max(0, self.spare_energy(store, side, i, begin, end)) // demand + 1
        if too_long > min(end - begin, store.lb(task.duration), earliest_end(store, task) - begin):
            return True
        if not is_worth_delaying(store, task, end - too_long + 1):
            return True
        reward(cython.address(self.throttle))
        self.because_energy(store, side, i, begin, end, area - too_long * demand + 1)
        because_ends_from(store, task, begin + too_long)
        store.because_at_least(task.duration, too_long)
        store.because_at_least(task.demand, demand)
        return delay(store, task, end - too_long + 1, self.id)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def because_energy(
        self,
        store: Store,
        side: cython.int,
        excluded: cython.int,
        begin: Value,
        end: Value,
        needed: Value,
    ) -> cython.void:
        store.because_ub(self.capacity)
        for i in range(side, side + self.count):
            if needed <= 0 or not store.explaining:
                return
            task = cython.address(self.tasks[i])
            demand = store.lb(task.demand)
            if i == excluded or not demand:
                continue
            time = min(self.overlap(store, i, begin, end), (needed + demand - 1) // demand)
            if time:
                needed -= time * demand
                because_ends_from(store, task, begin + time)
                because_starts_by(store, task, end - time)
                because_present(store, task)
                store.because_at_least(task.duration, time)
                store.because_at_least(task.demand, demand)
