# The tasks that scheduling and packing filters share. `posting/constraints/tasks.py` makes them.

from fzn_solver.engine.base cimport TRUE_LITERAL, Literal, Value, Var, vector
from fzn_solver.engine.store cimport NO_TAG, Store

# It runs at the times t with `start + start_offset <= t < end + end_offset`, if it is present.
cdef struct Task:
    Value start_offset
    Value end_offset
    Var start
    Var end
    Var duration
    Var demand
    Literal presence


cdef inline int load_tasks(vector[Task]* tasks, list rows) except -1:
    cdef Task task
    for row in rows:
        task.start, task.start_offset = row.start
        task.end, task.end_offset = row.end
        task.duration, task.demand, task.presence = row.duration, row.demand, row.presence
        tasks.push_back(task)
    return 0


cdef inline void watch_task(Store store, Task* task, int propagator, int tag) noexcept nogil:
    store.watch_bounds(task.start, propagator, tag)
    if task.end != task.start:
        store.watch_bounds(task.end, propagator, tag)
        store.watch_lb(task.duration, propagator, tag)
    store.watch_lb(task.demand, propagator, tag)
    store.watch_lb(task.presence, propagator, tag)


cdef inline Task mirrored(Task* task) noexcept nogil:
    """The task with time running backwards."""
    cdef Task mirror = task[0]
    mirror.start, mirror.start_offset = task.end ^ 1, -task.end_offset
    mirror.end, mirror.end_offset = task.start ^ 1, -task.start_offset
    return mirror


cdef inline int load_mirrored_tasks(
    Store store, vector[Task]* tasks, list rows, int propagator
) except -1:
    """Load and watch the tasks, and put their mirror images after them."""
    cdef int i
    load_tasks(tasks, rows)
    for i in range(len(rows)):
        watch_task(store, &tasks[0][i], propagator, NO_TAG)
        tasks.push_back(mirrored(&tasks[0][i]))
    return 0


cdef inline Value earliest_start(Store store, Task* task) noexcept nogil:
    return store.lb(task.start) + task.start_offset


cdef inline Value latest_start(Store store, Task* task) noexcept nogil:
    return store.ub(task.start) + task.start_offset


cdef inline Value earliest_end(Store store, Task* task) noexcept nogil:
    return store.lb(task.end) + task.end_offset


cdef inline Value latest_end(Store store, Task* task) noexcept nogil:
    return store.ub(task.end) + task.end_offset


cdef inline void because_starts_from(Store store, Task* task, Value time) noexcept nogil:
    store.because_at_least(task.start, time - task.start_offset)


cdef inline void because_starts_by(Store store, Task* task, Value time) noexcept nogil:
    store.because_at_most(task.start, time - task.start_offset)


cdef inline void because_ends_from(Store store, Task* task, Value time) noexcept nogil:
    store.because_at_least(task.end, time - task.end_offset)


cdef inline void because_ends_by(Store store, Task* task, Value time) noexcept nogil:
    store.because_at_most(task.end, time - task.end_offset)


cdef inline void because_present(Store store, Task* task) noexcept nogil:
    if task.presence != TRUE_LITERAL:
        store.because_true(task.presence)


cdef inline bint is_worth_delaying(Store store, Task* task, Value time) noexcept nogil:
    """Whether it is news that the task, if present, starts from `time`."""
    if store.is_true(task.presence):
        return time > earliest_start(store, task)
    return time > latest_start(store, task) and not store.is_false(task.presence)


cdef inline bint delay(Store store, Task* task, Value time, int propagator) noexcept nogil:
    """Act on that news, for the premises given so far."""
    if store.is_true(task.presence):
        because_present(store, task)
        return store.set_lb(task.start, time - task.start_offset, store.reason(propagator))
    because_starts_by(store, task, time - 1)
    return store.set_true(task.presence ^ 1, store.reason(propagator))
