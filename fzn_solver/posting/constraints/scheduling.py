"""Posts cumulative and disjunctive."""

from collections.abc import Iterator
from itertools import combinations, islice

from fzn_solver.flatzinc.model import Operand
from fzn_solver.posting.builder import Builder
from fzn_solver.posting.constraints.operands import FALSE, TRUE, all_of, require_equal_lengths
from fzn_solver.posting.constraints.tasks import (
    Task,
    are_apart,
    ends_before,
    make_task,
    post_precedence,
    span,
)
from fzn_solver.posting.registry import posts
from fzn_solver.posting.sums import post_sum
from fzn_solver.propagators.cumulative_ttef import TimetableEdgeFinding
from fzn_solver.propagators.disjunctive import Disjunctive
from fzn_solver.propagators.timetable import Timetable

#: Up to this many tasks on one machine, each pair gets a literal for its order.
MOST_TASKS_WITH_PRECEDENCES = 120
#: So do the pairs that cannot share a resource, if it has no more than this many.
MOST_EXCLUSIVE_PAIRS = 7000
#: The filters that reason about sets of tasks take quadratic time.
MOST_TASKS_FOR_SETS = 1000
LARGEST_ENERGY = 2**61


def make_tasks(
    builder: Builder,
    starts: list[Operand],
    durations: list[Operand],
    demands: list[int],
    presences: list[Operand],
) -> list[Task]:
    tasks = []
    for start, duration, demand, presence in zip(
        starts, durations, demands, presences, strict=True
    ):
        for x in (builder.var(duration), demand):
            builder.narrow(x, 0, builder.ub(x))
        task = make_task(builder, start, duration, builder.moderate(demand))
        tasks.append(task._replace(presence=builder.literal(presence)))
    return tasks


def while_active(builder: Builder, task: Task) -> Task:
    """The task, counted as absent whenever it takes no time or nothing of the resource."""
    conditions = [task.presence]
    if builder.lb(task.duration) == 0:
        conditions.append(builder.at_least(task.duration, 1))
    demand = task.demand
    if builder.lb(demand) == 0 and builder.size(demand) <= 2:
        conditions.append(builder.at_least(demand, 1))
        demand = builder.constant(builder.ub(demand))
    return task._replace(demand=demand, presence=all_of(builder, conditions))


def order_pair(builder: Builder, first: Task, second: Task) -> tuple[int, int]:
    """Keep two tasks apart. Returns the literals of their two orders."""
    if (
        first.presence == second.presence == TRUE
        and builder.lb(first.duration) + builder.lb(second.duration) > 0
        and not are_apart(builder, first, second)
    ):
        key = ("order", first.start, first.end, second.start, second.end)
        if key not in builder.shared:
            is_before = builder.shared[key] = builder.new_literal()
            post_precedence(builder, first, second, is_before)
            post_precedence(builder, second, first, is_before ^ 1)
        return builder.shared[key], builder.shared[key] ^ 1
    orders = ends_before(builder, first, second), ends_before(builder, second, first)
    builder.clause([first.presence ^ 1, second.presence ^ 1, *orders])
    return orders


def post_machine(builder: Builder, tasks: list[Task]) -> None:
    """No two present tasks overlap, and none of zero duration lies inside another."""
    tasks = [task for task in tasks if task.presence != FALSE]
    count = len(tasks)
    precedences = []
    if count > MOST_TASKS_WITH_PRECEDENCES:
        one = builder.constant(1)
        Timetable(builder.store, [task._replace(demand=one) for task in tasks], one)
        for i, task in enumerate(tasks):
            if builder.lb(task.duration) == 0 and not is_absent_when_empty(builder, task):
                for other in tasks[:i] + tasks[i + 1 :]:
                    builder.checkpoint()
                    order_pair(builder, task, other)
    else:
        precedences = [FALSE] * count * count
        for i, j in combinations(range(count), 2):
            orders = order_pair(builder, tasks[i], tasks[j])
            precedences[i * count + j], precedences[j * count + i] = orders
    post_set_filters(builder, tasks, precedences)


def is_absent_when_empty(builder: Builder, task: Task) -> bool:
    return task.presence == builder.at_least(task.duration, 1)


def post_set_filters(builder: Builder, tasks: list[Task], precedences: list[int]) -> None:
    work = sum(builder.ub(task.duration) for task in tasks)
    if 2 < len(tasks) <= MOST_TASKS_FOR_SETS and work + span(builder, tasks) < LARGEST_ENERGY:
        Disjunctive(builder.store, tasks, precedences)


def exclusive_pairs(builder: Builder, tasks: list[Task], limit: int) -> Iterator[list[Task]]:
    """The tasks come by falling demand. A pair has the same order on every resource."""
    present = [task for task in tasks if task.presence == TRUE]
    for place, task in enumerate(present):
        room = limit - builder.lb(task.demand)
        for other in range(place + 1, len(present)):
            if builder.lb(present[other].demand) <= room:
                break
            yield sorted([task, present[other]])


def order_exclusive_pairs(builder: Builder, tasks: list[Task], limit: int) -> None:
    """Their literals make for nogoods and decisions that do not depend on times."""
    pairs = list(islice(exclusive_pairs(builder, tasks, limit), MOST_EXCLUSIVE_PAIRS + 1))
    if len(pairs) <= MOST_EXCLUSIVE_PAIRS:
        for first, second in pairs:
            if not are_apart(builder, first, second):
                order_pair(builder, first, second)


def post_resource(builder: Builder, tasks: list[Task], capacity: int) -> None:
    """The capacity is not negative."""
    tasks = [while_active(builder, task) for task in tasks]
    tasks = [task for task in tasks if task.presence != FALSE]
    for task in tasks:
        post_sum(builder, [(1, task.demand), (-1, capacity)], "<=", 0, task.presence)
    total = sum(builder.ub(task.demand) for task in tasks)
    if len(tasks) < 2 or total <= builder.lb(capacity):
        return
    tasks.sort(key=lambda task: -builder.lb(task.demand))
    limit = builder.ub(capacity)
    exclusive = 1
    while exclusive < len(tasks) and (
        builder.lb(tasks[exclusive - 1].demand) + builder.lb(tasks[exclusive].demand) > limit
    ):
        exclusive += 1
    if exclusive == len(tasks) and builder.lb(tasks[-1].demand) > 0:
        post_machine(builder, tasks)
        return
    Timetable(builder.store, tasks, capacity)
    if builder.learning:
        order_exclusive_pairs(builder, tasks, limit)
    post_set_filters(builder, tasks[:exclusive] if exclusive > 3 else [], [])
    if (
        len(tasks) <= MOST_TASKS_FOR_SETS
        and span(builder, tasks) * (total + limit) < LARGEST_ENERGY
    ):
        TimetableEdgeFinding(builder.store, tasks, capacity)


@posts("fzn_solver_cumulative_opt", "VVVvB")
def optional_cumulative(
    builder: Builder,
    starts: list[Operand],
    durations: list[Operand],
    demands: list[Operand],
    capacity: Operand,
    presences: list[Operand],
) -> None:
    require_equal_lengths(starts=starts, durations=durations, demands=demands, presences=presences)
    if starts:
        limit = builder.moderate(builder.var(capacity))
        builder.narrow(limit, 0, builder.ub(limit))
        tasks = make_tasks(builder, starts, durations, builder.vars(demands), presences)
        if not builder.store.failed:
            post_resource(builder, tasks, limit)


@posts("fzn_cumulative", "VVVv")
def cumulative(
    builder: Builder,
    starts: list[Operand],
    durations: list[Operand],
    demands: list[Operand],
    capacity: Operand,
) -> None:
    require_equal_lengths(starts=starts, durations=durations, demands=demands)
    optional_cumulative(builder, starts, durations, demands, capacity, [True] * len(starts))


def machine_tasks(
    builder: Builder,
    starts: list[Operand],
    durations: list[Operand],
    presences: list[Operand] | None,
) -> list[Task]:
    require_equal_lengths(starts=starts, durations=durations)
    if presences is None:
        presences = [True] * len(starts)
    require_equal_lengths(starts=starts, presences=presences)
    return make_tasks(builder, starts, durations, [builder.constant(1)] * len(starts), presences)


@posts("fzn_disjunctive_strict", "VV")
@posts("fzn_solver_disjunctive_strict_opt", "VVB")
def strict_disjunctive(
    builder: Builder,
    starts: list[Operand],
    durations: list[Operand],
    presences: list[Operand] | None = None,
) -> None:
    post_machine(builder, machine_tasks(builder, starts, durations, presences))


@posts("fzn_disjunctive", "VV")
@posts("fzn_solver_disjunctive_opt", "VVB")
def disjunctive(
    builder: Builder,
    starts: list[Operand],
    durations: list[Operand],
    presences: list[Operand] | None = None,
) -> None:
    tasks = machine_tasks(builder, starts, durations, presences)
    post_machine(builder, [while_active(builder, task) for task in tasks])
