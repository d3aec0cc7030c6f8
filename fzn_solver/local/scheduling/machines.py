"""Resources in their simplest form, and machines recovered from pairs of tasks."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import accumulate

from fzn_solver.local.scheduling.problem import Resource, Sequence, Task

#: By two nodes that must be apart, the lag if the first goes first. Both orders are present.
Pairs = dict[tuple[int, int], int]


def simplified(resources: list[Resource]) -> list[Resource]:
    """Without the tasks and resources that cannot matter, and with machines at capacity 1."""
    found = {}
    for every_task, capacity in resources:
        tasks = sorted(task for task in every_task if task.duration > 0 and task.demand > 0)
        demands = sorted(task.demand for task in tasks)
        if len(tasks) < 2 or sum(demands) <= capacity:
            continue
        is_machine = demands[0] + demands[1] > capacity
        if is_machine:
            tasks = [task._replace(demand=1) for task in tasks]
        resource = Resource(tasks, 1 if is_machine else capacity)
        found[tuple(tasks), resource.capacity] = resource
    return list(found.values())


def has_room(resource: Resource) -> bool:
    """Whether each node fits when it is alone. The searches rely on that."""
    changes = Counter[tuple[int, int]]()
    for node, offset, duration, demand in resource.tasks:
        changes[node, offset] += demand
        changes[node, offset + duration] -= demand
    return max(accumulate(changes[key] for key in sorted(changes))) <= resource.capacity


def without_implied(pairs: Pairs, resources: list[Resource]) -> Pairs:
    """Models often repeat as pairs what a resource already says."""
    uses: dict[int, dict[int, Task]] = defaultdict(dict)
    for place, resource in enumerate(resources):
        for task in resource.tasks:
            uses[task.node][place] = task

    def is_implied(a: int, b: int) -> bool:
        for place, first in uses[a].items():
            second = uses[b].get(place)
            if (
                second
                and first.demand + second.demand > resources[place].capacity
                and pairs[a, b] <= first.offset + first.duration - second.offset
                and pairs[b, a] <= second.offset + second.duration - first.offset
            ):
                return True
        return False

    return {pair: lag for pair, lag in pairs.items() if not is_implied(*pair)} if uses else pairs


def cliques(pairs: Pairs) -> Iterator[list[int]]:
    """Greedily, with each pair in exactly one."""
    others = defaultdict(set)
    for a, b in pairs:
        others[a].add(b)
    for node in sorted(others):
        while others[node]:
            clique, candidates = [node], set(others[node])
            while candidates:
                clique.append(min(candidates))
                candidates &= others[clique[-1]]
            for member in clique:
                others[member].difference_update(clique)
            yield clique


def recovered(pairs: Pairs) -> tuple[list[Resource], list[Sequence]]:
    """A clique is a machine if each node's lag is the same whatever follows it."""
    machines, sequences = [], []
    for nodes in cliques(pairs):
        durations = [{pairs[a, b] for b in nodes if b != a} for a in nodes]
        if all(len(each) == 1 and min(each) > 0 for each in durations):
            tasks = [Task(a, 0, min(each), 1) for a, each in zip(nodes, durations, strict=True)]
            machines.append(Resource(tasks, 1))
        else:
            lags = [[pairs.get((a, b), 0) for b in nodes] for a in nodes]
            sequences.append(Sequence(nodes, lags))
    return machines, sequences
