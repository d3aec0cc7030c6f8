"""From what is asked of the model's times to a problem, and between the schedules of the two."""

from collections import defaultdict
from collections.abc import Mapping
from itertools import pairwise

from fzn_solver.local.scheduling import machines
from fzn_solver.local.scheduling.holding import Arc, Holding
from fzn_solver.local.scheduling.problem import HORIZON, MOST_NODES, Problem, Resource, Task
from fzn_solver.local.scheduling.structure import ORIGIN


class Reduction:
    """Times at a fixed distance from each other, such as a start and its end, share a node."""

    def __init__(self, holding: Holding) -> None:
        self.signs = holding.structure.signs
        #: By time, its node and how long after the node it is.
        self.places: dict[int, tuple[int, int]] = {}
        #: By node, one of its times.
        self.leaders: list[int] = []
        #: The nodes that compete for something.
        self.busy: set[int] = set()
        resources = machines.simplified(holding.resources)
        self.merge(holding, resources)
        self.problem = self.reduce(holding, resources)

    def schedule(self, values: Mapping[int, int]) -> list[int]:
        """The nodes' times, from the values of the roots."""
        return [0, *(self.signs[x] * values[x] - self.places[x][1] for x in self.leaders[1:])]

    def values(self, schedule: list[int]) -> dict[int, int]:
        """By root. The times of tasks come first, as they settle most of the others."""
        places = self.places
        roots = sorted(
            self.signs, key=lambda x: (places[x][0] not in self.busy, schedule[places[x][0]])
        )
        return {x: self.signs[x] * (schedule[places[x][0]] + places[x][1]) for x in roots}

    def merge(self, holding: Holding, resources: list[Resource]) -> None:
        times, tied = holding.times, defaultdict(list)
        for (before, after), lag in holding.lags.items():
            if holding.lags.get((after, before)) == -lag:
                tied[before].append(after)
        starts = defaultdict(list)
        for resource in resources:
            for task in resource.tasks:
                starts[task.node].append(times[task.node] + task.offset)
        for leader in sorted(times):
            if leader in self.places:
                continue
            group, pending = {leader}, [leader]
            while pending:
                fresh = [x for x in tied[pending.pop()] if x not in group]
                group.update(fresh)
                pending += fresh
            # A node stands at the start of its first task.
            moments = [start for x in group for start in starts[x]] or [times[x] for x in group]
            moment = 0 if leader == ORIGIN else min(moments)
            self.places |= {x: (len(self.leaders), times[x] - moment) for x in group}
            self.leaders.append(leader)

    def reduce(self, holding: Holding, resources: list[Resource]) -> Problem | None:
        """None if there is nothing to search, or the numbers are too large."""
        places, count = self.places, len(self.leaders)
        releases, deadlines, holes = self.windows(holding)
        arcs = []
        for (before, after), lag in holding.lags.items():
            a, b, distance = self.arc(before, after, lag)
            if a and not b:
                deadlines[a] = min(deadlines[a], -distance)
            elif b and not a:
                releases[b] = max(releases[b], distance)
            elif a != b:
                arcs.append((a, b, max(distance, -HORIZON)))
        weights = [0] * count
        for time, weight in holding.structure.weights.items():
            weights[places[time][0]] += weight
        weights[0] = 0
        resources = [
            Resource([self.task(task) for task in tasks], capacity) for tasks, capacity in resources
        ]
        if not all(map(machines.has_room, resources)):
            return None
        pairs = machines.without_implied(self.pairs(holding, holes), resources)
        recovered, sequences = machines.recovered(pairs)
        resources += recovered
        tasks = [task for resource in resources for task in resource.tasks]
        self.busy = {task.node for task in tasks} | {node for node, _ in pairs}
        schedule = self.schedule(holding.values)
        numbers = [
            *schedule,
            max(releases),
            min(deadlines),
            *weights,
            *pairs.values(),
            *(lag for _, _, lag in arcs),
            *(number for each in (*tasks, *holes) for number in each),
            *(resource.capacity for resource in resources),
        ]
        is_moderate = count <= MOST_NODES and max(map(abs, numbers)) < HORIZON
        if not is_moderate or len(self.busy - {0}) < 2 or max(weights[1:]) <= 0:
            return None
        arcs, back_arcs = split_cycles(arcs, schedule, self.busy)
        return Problem(releases, deadlines, weights, arcs, back_arcs, resources, sequences, holes)

    def arc(self, before: int, after: int, lag: int) -> Arc:
        (a, a_offset), (b, b_offset) = self.places[before], self.places[after]
        return a, b, lag + a_offset - b_offset

    def task(self, task: Task) -> Task:
        node, offset = self.places[task.node]
        return Task(node, offset + task.offset, task.duration, task.demand)

    def windows(self, holding: Holding) -> tuple[list[int], list[int], list[tuple[int, int, int]]]:
        """Releases, deadlines and holes, from the domains."""
        count = len(self.leaders) - 1
        releases, deadlines, holes = [0] + [-HORIZON] * count, [0] + [HORIZON] * count, []
        for root, domain in holding.structure.domains.items():
            (node, offset), ranges = self.places[root], list(domain.ranges)
            if self.signs[root] < 0:
                ranges = [(-high, -low) for low, high in reversed(ranges)]
            if node:
                releases[node] = max(releases[node], int(ranges[0][0]) - offset)
                deadlines[node] = min(deadlines[node], int(ranges[-1][1]) - offset)
                for (_, last), (first, _) in pairwise(ranges):
                    holes.append((node, int(last) + 1 - offset, int(first) - 1 - offset))
        return releases, deadlines, holes

    def pairs(self, holding: Holding, holes: list[tuple[int, int, int]]) -> machines.Pairs:
        """A disjunction with a fixed time is added to the holes."""
        pairs: machines.Pairs = {}
        for first, second, forth, back in holding.disjunctions:
            a, b, ahead = self.arc(first, second, forth)
            behind = forth + back - ahead
            if a == b or ahead + behind <= 1:
                continue
            if not a or not b:
                holes.append((a, 1 - ahead, behind - 1) if a else (b, 1 - behind, ahead - 1))
            else:
                pairs[a, b] = max(ahead, pairs.get((a, b), ahead))
                pairs[b, a] = max(behind, pairs.get((b, a), behind))
        return pairs


def split_cycles(
    arcs: list[Arc], schedule: list[int], busy: set[int]
) -> tuple[list[Arc], list[Arc]]:
    """Arcs without a cycle, and the others. A cycle is opened at its earliest task."""
    successors: list[list[int]] = [[] for _ in schedule]
    waits = [0] * len(schedule)
    for before, after, _ in arcs:
        successors[before].append(after)
        waits[after] += 1
    ranks: dict[int, int] = {}
    pending = sorted(range(len(schedule)), key=lambda x: (not waits[x], x in busy, -schedule[x]))
    while pending:
        node = pending.pop()
        if node not in ranks:
            ranks[node] = len(ranks)
            for after in successors[node]:
                waits[after] -= 1
                if not waits[after]:
                    pending.append(after)
    return (
        [arc for arc in arcs if ranks[arc[0]] < ranks[arc[1]]],
        [arc for arc in arcs if ranks[arc[0]] > ranks[arc[1]]],
    )
