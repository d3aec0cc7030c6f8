"""Makes the tasks that scheduling and packing share, and the literals that order them."""

from typing import NamedTuple

from fzn_solver.flatzinc.model import Operand
from fzn_solver.posting.builder import Builder
from fzn_solver.posting.constraints.operands import TRUE, Shifted, is_at_most
from fzn_solver.posting.sums import post_sum


class Task(NamedTuple):
    """`propagators/tasks.pxd` is its compiled twin."""

    start: Shifted
    end: Shifted
    duration: int
    demand: int
    presence: int = TRUE


def make_task(builder: Builder, start: Operand, duration: Operand, demand: int) -> Task:
    x, offset = builder.shifted(start)
    x, length = builder.moderate(x), builder.moderate(builder.var(duration))
    if builder.is_fixed(length):
        return Task((x, offset), (x, offset + builder.lb(length)), length, demand)
    key = ("end", x, length)
    if key not in builder.shared:
        low, high = builder.lb(x) + builder.lb(length), builder.ub(x) + builder.ub(length)
        builder.shared[key] = builder.new_var(low, high)
        post_sum(builder, [(1, x), (1, length), (-1, builder.shared[key])], "==", 0)
    return Task((x, offset), (builder.shared[key], offset), length, demand)


def window(builder: Builder, task: Task) -> tuple[int, int]:
    """Its earliest start and latest end."""
    return builder.lb(task.start[0]) + task.start[1], builder.ub(task.end[0]) + task.end[1]


def span(builder: Builder, tasks: list[Task]) -> int:
    windows = [window(builder, task) for task in tasks]
    return max(end for _, end in windows) - min(start for start, _ in windows)


def are_apart(builder: Builder, first: Task, second: Task) -> bool:
    (start, end), (other_start, other_end) = window(builder, first), window(builder, second)
    return end <= other_start or other_end <= start


def ends_before(builder: Builder, first: Task, second: Task) -> int:
    """The literal of "the first ends by the time that the second starts"."""
    return is_at_most(builder, first.end[0], first.end[1] - second.start[1], second.start[0])


def post_precedence(builder: Builder, first: Task, second: Task, condition: int) -> None:
    terms = [(1, first.end[0]), (-1, second.start[0])]
    post_sum(builder, terms, "<=", second.start[1] - first.end[1], condition)
