# cython: infer_types=True
"""cumulative, by time-tabling: no task may run where the compulsory parts leave it no room.

Reasons are pointwise, after Schutt, Feydy, Stuckey and Wallace (2011).
"""

from collections.abc import Sequence

import cython
from cython.cimports.fzn_solver.engine.base import LIMIT, Value, Var, vector
from cython.cimports.fzn_solver.engine.domains import FILTER_STEPS
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.sorting import sort_by_key
from cython.cimports.fzn_solver.engine.store import MODERATE, NO_TAG, Store
from cython.cimports.fzn_solver.propagators.tasks import (
    Task,
    because_ends_from,
    because_present,
    because_starts_by,
    delay,
    earliest_end,
    earliest_start,
    latest_end,
    latest_start,
    load_mirrored_tasks,
)

# A step of the profile lasts until the next one begins. `edges` parts begin or end with it.
Step = cython.struct(begin=Value, height=Value, edges=cython.int)
# What a lazy reason needs: the task, and where the step that blocked it begins in its direction.
Push = cython.struct(begin=Value, task=cython.int)
# A task's bounds when a sweep last found nothing in its way. `room` is -1 if none has.
Swept = cython.struct(start=Value, begin=Value, end=Value, finish=Value, room=Value)

#: A longer step is crossed at once, with one reason for the whole of it.
MOST_POINTWISE_PUSHES = cython.declare(cython.int, 4)
#: When more compulsory parts have changed, it is cheaper to build the profile afresh.
MOST_EDITS = cython.declare(cython.int, 12)


@cython.final
@cython.cclass
class Timetable(Propagator):
    """Values lie within +-2**61. Reasons are shortest when tasks come by falling demand."""

    tasks: vector[Task]  # and then their mirror images
    count: cython.int
    capacity: Var
    # The compulsory parts that the profile was built from; an empty one has no height.
    begins: vector[Value]
    ends: vector[Value]
    heights: vector[Value]
    by_begin: vector[cython.int]
    by_end: vector[cython.int]
    profile: vector[Step]
    peak: cython.int
    is_current: cython.bint  # the profile has all of those parts
    # It rose only within these times, from the profile that the tasks were last swept under.
    risen_from: Value
    risen_until: Value
    swept: vector[Swept]
    pushes: vector[Push]
    push_count: Value

    def __init__(self, store: Store, tasks: Sequence[object], capacity: Var) -> None:
        Propagator.__init__(self, store, MODERATE)
        load_mirrored_tasks(store, cython.address(self.tasks), list(tasks), self.id)
        self.count, self.capacity = len(tasks), capacity
        store.watch_ub(capacity, self.id, NO_TAG)
        self.by_begin = self.by_end = list(range(self.count))
        self.begins.resize(self.count)
        self.ends.resize(self.count)
        self.heights.resize(self.count)
        self.swept.resize(self.count)
        self.risen_from, self.risen_until = -LIMIT, LIMIT
        for i in range(self.count):
            self.swept[i].room = -1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def propagate(self, store: Store) -> cython.bint:
        store.tick(FILTER_STEPS, 11 * self.count)
        has_changed = self.read_parts(store)
        if not self.is_current:
            self.build_profile(store)
        elif has_changed:
            self.find_peak(store)
        peak = self.profile[self.peak]
        if peak.height > store.lb(self.capacity):
            needed = min(peak.height, store.ub(self.capacity) + 1)
            time = peak.begin + (self.profile[self.peak + 1].begin - peak.begin - 1) // 2
            self.because_loaded(store, -1, 0, time, time, needed)
            if not store.set_lb(self.capacity, needed, store.reason(self.id)):
                return False
        self.pushes.resize(self.push_count)
        limit = store.ub(self.capacity)
        for i in range(self.count):
            task = cython.address(self.tasks[i])
            swept_room = self.swept[i].room
            self.swept[i].room = -1
            if store.ub(task.demand) + peak.height <= limit or store.is_false(task.presence):
                continue
            room = limit - store.lb(task.demand)
            if room < 0:  # posting sees to a task that is too high on its own
                continue
            if not store.is_true(task.presence):
                self.check_fit(store, i, room)
            elif (
                room < peak.height
                and not (store.is_fixed(task.start) and store.is_fixed(task.end))
                and not self.sweep(store, i, room, swept_room)
            ):
                return False
            if self.heights[i] < store.ub(task.demand) and not self.limit_demand(store, i):
                return False
        self.risen_from, self.risen_until = LIMIT, -LIMIT
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def read_parts(self, store: Store) -> cython.bint:
        """Edits the profile where they differ from the last ones read, even across a backtrack."""
        begins, ends, heights = self.begins.data(), self.ends.data(), self.heights.data()
        changes: cython.int = 0
        for i in range(self.count):
            task = cython.address(self.tasks[i])
            begin, end = latest_start(store, task), earliest_end(store, task)
            height = store.lb(task.demand) if begin < end and store.is_true(task.presence) else 0
            if height != heights[i] or (height and (begin != begins[i] or end != ends[i])):
                changes += 1
                self.is_current = (
                    self.is_current
                    and changes <= MOST_EDITS
                    and self.add_part(store, begins[i], ends[i], -heights[i])
                    and self.add_part(store, begin, end, height)
                )
                if height:
                    self.risen_from = min(self.risen_from, begin)
                    self.risen_until = max(self.risen_until, end)
            begins[i], ends[i], heights[i] = begin, end, height
        return changes > 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def add_part(self, store: Store, begin: Value, end: Value, height: Value) -> cython.bint:
        """A negative height takes a part away. False at an overload, before one can overflow."""
        if height == 0:
            return True
        first = self.split_at(begin)
        last = self.split_at(end)
        store.tick(FILTER_STEPS, 16 + last - first + self.profile.size() // 8)
        for step in range(first, last):
            self.profile[step].height += height
            if self.profile[step].height > store.ub(self.capacity):
                return False
        for side in range(2):
            step = first if side else last
            self.profile[step].edges += 1 if height > 0 else -1
            if self.profile[step].edges == 0:
                self.profile.erase(self.profile.begin() + step)
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def split_at(self, time: Value) -> cython.int:
        """The step that begins at this time, made if there is none."""
        step = self.step_at(time)
        if self.profile[step].begin == time:
            return step
        rest = Step(time, self.profile[step].height, 0)
        self.profile.insert(self.profile.begin() + step + 1, rest)
        return step + 1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def find_peak(self, store: Store) -> cython.void:
        store.tick(FILTER_STEPS, self.profile.size() // 2)
        peak: cython.int = 0
        highest: Value = 0
        for step in range(self.profile.size()):
            if self.profile[step].height > highest:
                peak, highest = step, self.profile[step].height
        self.peak = peak

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def build_profile(self, store: Store) -> cython.void:
        """Stops at the first overload, so that heights cannot overflow."""
        count, limit = self.count, store.ub(self.capacity)
        begins, ends, heights = self.begins.data(), self.ends.data(), self.heights.data()
        store.tick(FILTER_STEPS, 16 * count)
        by_begin, by_end = self.by_begin.data(), self.by_end.data()
        sort_by_key(by_begin, count, begins)
        sort_by_key(by_end, count, ends)
        self.profile.clear()
        self.profile.push_back(Step(-LIMIT, 0, 1))
        self.peak = 0
        height: Value = 0
        begun: cython.int = 0
        ended: cython.int = 0
        while height <= limit:
            while begun < count and not heights[by_begin[begun]]:
                begun += 1
            while ended < count and not heights[by_end[ended]]:
                ended += 1
            if ended == count:
                self.profile.push_back(Step(LIMIT, 0, 1))
                self.is_current = True
                return
            time = ends[by_end[ended]]
            if begun < count:
                time = min(time, begins[by_begin[begun]])
            edges: cython.int = 0
            while ended < count and ends[by_end[ended]] <= time:
                edges += heights[by_end[ended]] > 0
                height -= heights[by_end[ended]]
                ended += 1
            while begun < count and begins[by_begin[begun]] <= time and height <= limit:
                edges += heights[by_begin[begun]] > 0
                height += heights[by_begin[begun]]
                begun += 1
            if height > self.profile[self.peak].height:
                self.peak = self.profile.size()
            self.profile.push_back(Step(time, height, edges))
        while not heights[by_end[ended]]:
            ended += 1
        self.profile.push_back(Step(ends[by_end[ended]], 0, 1))

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def step_at(self, time: Value) -> cython.int:
        low: cython.int = 0
        size: cython.int = self.profile.size()
        while size > 1:
            half = size >> 1
            low += half if self.profile[low + half].begin <= time else 0
            size -= half
        return low

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def height_without(self, i: cython.int, step: cython.int) -> Value:
        if self.begins[i] <= self.profile[step].begin < self.ends[i]:
            return self.profile[step].height - self.heights[i]
        return self.profile[step].height

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def sweep(self, store: Store, i: cython.int, room: Value, swept_room: Value) -> cython.bint:
        """An end of the task is skipped if neither it nor the profile under it has moved."""
        task, swept = cython.address(self.tasks[i]), cython.address(self.swept[i])
        start, end = earliest_start(store, task), earliest_end(store, task)
        begin, finish = latest_start(store, task), latest_end(store, task)
        is_known: cython.bint = 0 <= swept_room <= room
        if not (
            is_known and start == swept.start and end == swept.end and self.is_unrisen(start, end)
        ) and not self.sweep_forwards(store, i, room):
            return False
        if not (
            is_known
            and begin == swept.begin
            and finish == swept.finish
            and self.is_unrisen(begin, finish)
        ) and not self.sweep_back(store, i, room):
            return False
        if start == earliest_start(store, task) and finish == latest_end(store, task):
            swept[0] = Swept(start, begin, end, finish, room)
        return True

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def is_unrisen(self, begin: Value, end: Value) -> cython.bint:
        return end <= self.risen_from or begin >= self.risen_until

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def sweep_forwards(self, store: Store, i: cython.int, room: Value) -> cython.bint:
        task = cython.address(self.tasks[i])
        store.tick(FILTER_STEPS, 14)
        step = self.step_at(earliest_start(store, task))
        while self.profile[step].begin < earliest_end(store, task):
            if self.profile[step].height > room and self.height_without(i, step) > room:
                end = self.profile[step + 1].begin
                if not self.push(store, i, self.profile[step].begin, end):
                    return False
            step += 1
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def sweep_back(self, store: Store, i: cython.int, room: Value) -> cython.bint:
        task = cython.address(self.tasks[i])
        store.tick(FILTER_STEPS, 14)
        step = self.step_at(latest_end(store, task) - 1)
        while step > 0 and self.profile[step + 1].begin > latest_start(store, task):
            if self.profile[step].height > room and self.height_without(i, step) > room:
                begin, end = -self.profile[step + 1].begin, -self.profile[step].begin
                if not self.push(store, self.count + i, begin, end):
                    return False
            step -= 1
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def push(self, store: Store, i: cython.int, begin: Value, end: Value) -> cython.bint:
        """The task cannot run in `begin..end - 1`, and ends after `begin`."""
        task = cython.address(self.tasks[i])
        payload: cython.int = self.pushes.size()
        if store.explaining:
            self.pushes.push_back(Push(begin, i))
            store.write(cython.address(self.push_count), payload + 1)
        while earliest_start(store, task) < min(end, earliest_end(store, task)):
            target = earliest_end(store, task)
            stride = target - earliest_start(store, task)
            # A task that may take no time can start inside the step.
            if store.lb(task.duration) and (
                not store.explaining or (end - target) // MOST_POINTWISE_PUSHES >= stride
            ):
                target = end
            if not store.set_lb(
                task.start, min(target, end) - task.start_offset, self.lazy(payload)
            ):
                return False
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def explain(self, store: Store, payload: cython.int) -> cython.void:
        push = self.pushes[payload]
        task = cython.address(self.tasks[push.task])
        last = max(store.wanted_lb(task.start) + task.start_offset - 1, push.begin)
        first = min(last, store.lb_then(task.end) + task.end_offset - 1)
        because_ends_from(store, task, first + 1)
        because_present(store, task)
        if first < last:
            store.because_at_least(task.duration, 1)
        demand, limit = store.lb_then(task.demand), store.ub_then(self.capacity)
        store.because_at_least(task.demand, demand)
        store.because_at_most(self.capacity, limit)
        side = self.count if push.task >= self.count else 0
        self.because_loaded_then(store, push.task, side, first, last, limit - demand + 1)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def because_loaded(
        self,
        store: Store,
        excluded: cython.int,
        side: cython.int,
        first: Value,
        last: Value,
        needed: Value,
    ) -> cython.void:
        if store.explaining:
            store.moment = store.trail.size()
            self.because_loaded_then(store, excluded, side, first, last, needed)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def because_loaded_then(
        self,
        store: Store,
        excluded: cython.int,
        side: cython.int,
        first: Value,
        last: Value,
        needed: Value,
    ) -> cython.void:
        """Other tasks use at least `needed` at every time in `first..last`."""
        for i in range(side, side + self.count):
            if needed <= 0:
                return
            task = cython.address(self.tasks[i])
            if (
                latest_start(store, task) <= first
                and earliest_end(store, task) > last
                and i != excluded
                and store.ub_then(task.start) + task.start_offset <= first
                and store.lb_then(task.end) + task.end_offset > last
                and store.was_true(task.presence)
                and store.lb_then(task.demand) > 0
            ):
                demand = min(needed, store.lb_then(task.demand))
                needed -= demand
                because_starts_by(store, task, first)
                because_ends_from(store, task, last + 1)
                because_present(store, task)
                store.because_at_least(task.demand, demand)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def limit_demand(self, store: Store, i: cython.int) -> cython.bint:
        task = cython.address(self.tasks[i])
        if self.begins[i] >= self.ends[i] or not store.is_true(task.presence):
            return True
        highest: Value = 0
        time = self.begins[i]
        step = self.step_at(time)
        while self.profile[step].begin < self.ends[i]:
            if self.height_without(i, step) > highest:
                highest = self.height_without(i, step)
                time = max(self.begins[i], self.profile[step].begin)
            step += 1
        room = store.ub(self.capacity) - highest
        if store.ub(task.demand) <= room:
            return True
        because_starts_by(store, task, time)
        because_ends_from(store, task, time + 1)
        because_present(store, task)
        store.because_ub(self.capacity)
        self.because_loaded(store, i, 0, time, time, highest)
        return store.set_ub(task.demand, room, store.reason(self.id))

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def check_fit(self, store: Store, i: cython.int, room: Value) -> cython.void:
        """A task that is still optional is absent if there is no room for it anywhere."""
        task = cython.address(self.tasks[i])
        duration = store.lb(task.duration)
        if duration == 0:
            return
        start = self.first_fit(store, i, room, False)
        if start <= latest_start(store, task):
            return
        if store.explaining:
            self.first_fit(store, i, room, True)
            store.because_lb(task.start)
            store.because_lb(task.duration)
            store.because_lb(task.demand)
            store.because_ub(self.capacity)
        delay(store, task, start, self.id)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def first_fit(self, store: Store, i: cython.int, room: Value, explains: cython.bint) -> Value:
        task = cython.address(self.tasks[i])
        start, duration = earliest_start(store, task), store.lb(task.duration)
        step = self.step_at(start)
        while self.profile[step].begin < start + duration and start <= latest_start(store, task):
            if self.profile[step].height > room:
                last = min(self.profile[step + 1].begin - 1, latest_start(store, task))
                last = max(last, self.profile[step].begin)
                if explains:
                    self.because_loaded(
                        store, i, 0, min(last, start + duration - 1), last, room + 1
                    )
                start = last + 1
            step += 1
        return start
