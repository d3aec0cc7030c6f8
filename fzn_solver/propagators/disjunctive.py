# cython: infer_types=True
"""disjunctive, by sets of tasks: overload checking, detectable precedences and edge finding."""

from collections.abc import Sequence

import cython
from cython.cimports.fzn_solver.engine.base import LIMIT, Literal, Value, vector
from cython.cimports.fzn_solver.engine.domains import FILTER_STEPS
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.sorting import sort_by_key
from cython.cimports.fzn_solver.engine.store import COSTLY, Store
from cython.cimports.fzn_solver.propagators.tasks import (
    Task,
    because_ends_by,
    because_ends_from,
    because_present,
    because_starts_by,
    because_starts_from,
    delay,
    earliest_end,
    earliest_start,
    is_worth_delaying,
    latest_end,
    latest_start,
    load_mirrored_tasks,
)
from cython.cimports.fzn_solver.propagators.throttle import Throttle, reward, should_skip

# A task at the start of a pass. Edge finding notes in it, of the set's tasks from this rank on:
# their total `work`, their earliest `completion`, and the rank from which that is reached.
Ranked = cython.struct(
    start=Value,
    end=Value,
    duration=Value,
    work=Value,
    completion=Value,
    critical=cython.int,
    task=cython.int,
    is_present=cython.bint,
)


@cython.final
@cython.cclass
class Disjunctive(Propagator):
    """Redundant beside the pairwise order. The horizon plus all durations fits 62 bits.

    `precedences`, if there are any, has the literal of "i ends before j starts" at `i * n + j`.
    """

    tasks: vector[Task]  # and then their mirror images
    count: cython.int
    precedences: vector[Literal]
    precedence_throttle: Throttle
    edge_throttle: Throttle
    starts: vector[Value]
    by_start: vector[cython.int]
    ranked: vector[Ranked]  # by earliest start, without the absent and the empty

    def __init__(self, store: Store, tasks: Sequence[object], precedences: list[int]) -> None:
        Propagator.__init__(self, store, COSTLY)
        load_mirrored_tasks(store, cython.address(self.tasks), list(tasks), self.id)
        self.count, self.precedences = len(tasks), precedences
        self.by_start = list(range(2 * self.count))
        self.starts.resize(2 * self.count)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def propagate(self, store: Store) -> cython.bint:
        detects: cython.bint = not should_skip(cython.address(self.precedence_throttle), store)
        finds_edges: cython.bint = not should_skip(cython.address(self.edge_throttle), store)
        if not (detects or finds_edges):
            return True
        store.tick(FILTER_STEPS, self.count * (8 + self.count) * (detects + finds_edges))
        for side in range(2):
            self.rank_tasks(store, side * self.count)
            for rank in range(self.ranked.size()):
                if store.must_stop():
                    return True
                if detects and not self.follow_predecessors(store, rank):
                    return False
                if not (finds_edges and self.ranked[rank].is_present):
                    continue
                if not self.find_edges(store, self.ranked[rank].end):
                    return False
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def rank_tasks(self, store: Store, side: cython.int) -> cython.void:
        for i in range(side, side + self.count):
            self.starts[i] = earliest_start(store, cython.address(self.tasks[i]))
        sort_by_key(self.by_start.data() + side, self.count, self.starts.data())
        self.ranked.clear()
        entry = cython.declare(Ranked)
        for rank in range(side, side + self.count):
            entry.task = self.by_start[rank]
            task = cython.address(self.tasks[entry.task])
            entry.start, entry.end = self.starts[entry.task], latest_end(store, task)
            entry.duration = store.lb(task.duration)
            entry.is_present = store.is_true(task.presence)
            if entry.duration and not store.is_false(task.presence):
                self.ranked.push_back(entry)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def precedence(self, before: cython.int, after: cython.int) -> Literal:
        if before < self.count:
            return self.precedences[before * self.count + after]
        return self.precedences[(after - self.count) * self.count + before - self.count]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def precedes(self, store: Store, entry: cython.pointer[Ranked], i: cython.int) -> cython.bint:
        if entry.task == i or not entry.is_present:
            return False
        if not self.precedences.empty():
            return store.is_true(self.precedence(entry.task, i))
        return latest_start(store, cython.address(self.tasks[entry.task])) < earliest_end(
            store, cython.address(self.tasks[i])
        )

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def follow_predecessors(self, store: Store, rank: cython.int) -> cython.bint:
        """A task starts once all the tasks that are known to precede it can have run."""
        i = self.ranked[rank].task
        task = cython.address(self.tasks[i])
        work: Value = 0
        completion: Value = -LIMIT
        critical: cython.int = 0
        for k in range(cython.cast(cython.int, self.ranked.size()) - 1, -1, -1):
            entry = cython.address(self.ranked[k])
            if self.precedes(store, entry, i):
                work += entry.duration
                if entry.start + work > completion:
                    completion, critical = entry.start + work, k
        if not is_worth_delaying(store, task, completion):
            return True
        reward(cython.address(self.precedence_throttle))
        latest: Value = -LIMIT
        for k in range(critical, self.ranked.size() if store.explaining else 0):
            entry = cython.address(self.ranked[k])
            if self.precedes(store, entry, i):
                other = cython.address(self.tasks[entry.task])
                self.because_runs_from(store, entry, self.ranked[critical].start)
                if self.precedences.empty():
                    latest = max(latest, latest_start(store, other))
                    because_starts_by(store, other, latest)
                else:
                    store.because_true(self.precedence(entry.task, i))
        if latest > -LIMIT:
            because_ends_from(store, task, latest + 1)
        store.because_at_least(task.duration, 1)
        return delay(store, task, completion, self.id)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def because_runs_from(
        self, store: Store, entry: cython.pointer[Ranked], time: Value
    ) -> cython.void:
        task = cython.address(self.tasks[entry.task])
        because_starts_from(store, task, time)
        because_present(store, task)
        store.because_at_least(task.duration, entry.duration)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def find_edges(self, store: Store, deadline: Value) -> cython.bint:
        """A task that does not fit among those that are due by the deadline follows them all."""
        ranked = self.ranked.data()
        size: cython.int = self.ranked.size()
        work: Value = 0
        completion: Value = -LIMIT
        critical: cython.int = size
        longest: Value = 0
        for k in range(size - 1, -1, -1):
            if ranked[k].is_present and ranked[k].end <= deadline:
                work += ranked[k].duration
                if ranked[k].start + work > completion:
                    completion, critical = ranked[k].start + work, k
                    if completion > deadline:
                        reward(cython.address(self.edge_throttle))
                        self.because_due(store, k, k, deadline, completion - 1)
                        return store.fail(store.reason(self.id))
            else:
                longest = max(longest, ranked[k].duration)
            ranked[k].work, ranked[k].completion, ranked[k].critical = work, completion, critical
        if completion + longest <= deadline:
            return True
        envelope: Value = -LIMIT
        opening: cython.int = 0
        for k in range(size):
            if ranked[k].start >= completion:
                break
            own = ranked[k].start + ranked[k].work
            if ranked[k].is_present and ranked[k].end <= deadline:
                if own > envelope:
                    envelope, opening = own, k
            elif max(own, envelope) + ranked[k].duration > deadline:
                first = opening if envelope >= own else k
                if not self.put_last(store, k, first, deadline):
                    return False
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def put_last(
        self, store: Store, rank: cython.int, opening: cython.int, deadline: Value
    ) -> cython.bint:
        entry, first = cython.address(self.ranked[rank]), cython.address(self.ranked[opening])
        task = cython.address(self.tasks[entry.task])
        if not is_worth_delaying(store, task, first.completion):
            return True
        reward(cython.address(self.edge_throttle))
        too_late = first.start + first.work + entry.duration
        self.because_due(store, opening, first.critical, deadline, too_late - 1)
        because_starts_from(store, task, first.start)
        store.because_at_least(task.duration, entry.duration)
        return delay(store, task, first.completion, self.id)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def because_due(
        self, store: Store, opening: cython.int, critical: cython.int, deadline: Value, end: Value
    ) -> cython.void:
        """The tasks from rank `opening` that are due by the deadline end by `end`."""
        for k in range(opening, self.ranked.size() if store.explaining else 0):
            entry = cython.address(self.ranked[k])
            if entry.is_present and entry.end <= deadline:
                start = self.ranked[critical if k >= critical else opening].start
                self.because_runs_from(store, entry, start)
                because_ends_by(store, cython.address(self.tasks[entry.task]), end)
