"""Neighbourhoods of a schedule, in which the other tasks keep their order and not their times."""

from collections.abc import Sequence
from typing import Any

from fzn_solver.heuristics.candidates import View
from fzn_solver.posting.sums import post_sum
from fzn_solver.strategies.lns.kinds import STEP, Kinds, Selection
from fzn_solver.strategies.lns.precedences import Precedences

#: The start as a handle and an offset, and the duration, demand and presence.
Task = tuple[int, int, list[View]]

_RESOURCES = ("fzn_cumulative", "fzn_solver_cumulative_opt")
#: Each new precedence stays in the engine, and slows it a little.
MOST_PRECEDENCES_BY_TASK = 60


class Orders:
    def __init__(self, kinds: Kinds) -> None:
        self.kinds = kinds
        self.builder = kinds.network.builder
        self.precedences = Precedences(kinds.network.search.store, kinds.incumbent)
        self.resources = [
            self.tasks_of(each.args)
            for each in kinds.network.model.constraints.globals.values()
            if each.name in _RESOURCES
        ]
        times = {task[0] & ~1 for tasks in self.resources for task in tasks}
        #: The even handles of the times.
        self.times = sorted(times.union(self.precedences.times()))
        self.places = {x & ~1: place for place, x in enumerate(kinds.handles)}
        self.timed = [self.places[x] for x in self.times if x in self.places]
        self.made: dict[tuple[int, int, int], int] = {}

    def tasks_of(self, args: Sequence[Any]) -> list[Task]:
        starts, durations, demands = args[:3]
        presences = args[4] if args[4:] else [1] * len(starts)
        view, tasks = self.builder.view, []
        for start, *rest in zip(starts, durations, demands, presences, strict=True):
            x, scale, offset = view(start)
            if scale == 1 and not self.builder.is_fixed(x) and not self.builder.is_literal(x):
                tasks.append((x, offset, [view(operand) for operand in rest]))
        return tasks

    @property
    def applies(self) -> bool:
        return len(self.timed) > 3

    def window(self, wanted: int) -> Selection:
        values = dict(zip(self.times, self.kinds.incumbent.values_of(self.times), strict=True))
        ordered, count = sorted(self.times, key=values.__getitem__), self.share_of(wanted)
        start = self.kinds.random.randint(-count // 2, len(ordered) - count // 2)
        start = min(max(start, 0), len(ordered) - count)
        return self.keep_order(ordered[start : start + count])

    def scattered(self, wanted: int) -> Selection:
        return self.keep_order(self.kinds.random.sample(self.times, self.share_of(wanted)))

    def share_of(self, wanted: int) -> int:
        return min(max(wanted * len(self.times) // len(self.kinds.handles), 2), len(self.times))

    def keep_order(self, freed: list[int]) -> Selection:
        """No time keeps its value, nor does what is closely tied to the freed ones."""
        kinds = self.kinds
        kinds.network.search.spend(4 * STEP * len(self.times))
        orders = self.precedences.kept(freed)
        for tasks in self.resources:
            orders += self.chained(tasks, set(freed))
        others = len(kinds.handles) - len(self.timed)
        nearest = dict.fromkeys(self.timed)
        if others:
            count = len(freed) * len(kinds.handles) // len(self.times)
            nearest |= dict.fromkeys(kinds.graph.around(freed, count))
        return Selection(list(nearest), len(nearest), orders)

    def chained(self, tasks: list[Task], freed: set[int]) -> list[int]:
        """Each task takes its units from those that ended last (Policella and others, 2004)."""
        values_of, placed = self.kinds.incumbent.values_of, []
        for x, offset, views in tasks:
            if x & ~1 not in freed:
                start, *rest = values_of([x, views[0][0], views[1][0], views[2][0]])
                length, demand, is_present = (
                    scale * value + shift
                    for (_, scale, shift), value in zip(views, rest, strict=True)
                )
                if length and demand and is_present:
                    placed.append((start + offset, length, demand, x, offset))
        self.kinds.network.search.spend(40 * STEP * len(tasks))
        literals: list[int] = []
        #: Each has its end, its units, and its end as a handle and an offset.
        running: list[list[int]] = []
        ended: list[list[int]] = []
        for start, length, demand, x, offset in sorted(placed):
            running.sort(reverse=True)
            while running and running[-1][0] <= start:
                ended.append(running.pop())
            running.append([start + length, demand, x, offset + length])
            while demand and ended:
                _, units, earlier, lag = ended[-1]
                literals += self.precedence(earlier, lag - offset, x)
                ended[-1][1] -= min(units, demand)
                demand -= min(units, demand)
                if not ended[-1][1]:
                    ended.pop()
        return literals

    def precedence(self, before: int, lag: int, after: int) -> list[int]:
        """The literal that implies `before + lag <= after`, unless there are too many."""
        key = before, lag, after
        if key not in self.made:
            if len(self.made) >= MOST_PRECEDENCES_BY_TASK * len(self.times):
                return []
            self.made[key] = self.builder.new_literal()
            post_sum(self.builder, [(1, before), (-1, after)], "<=", -lag, self.made[key])
        return [self.made[key]]
