"""Chooses the search that suits a problem."""

from collections import Counter
from itertools import combinations

from fzn_solver.engine.store import Store
from fzn_solver.local.scheduling.lists import ListSearch
from fzn_solver.local.scheduling.population import Population
from fzn_solver.local.scheduling.problem import Problem, Sequence
from fzn_solver.local.scheduling.tabu import TabuSearch, has_shortcut

#: Tabu search keeps a lag and a mark for each two tasks of a machine.
MOST_PAIRS = 1_000_000
#: The test of setup times is cubic.
LONGEST_SEQUENCE = 200


def search_for(problem: Problem, seed: int, store: Store) -> Population:
    machines = shop_machines(problem)
    if machines is None:
        return ListSearch(problem, seed, store)
    return TabuSearch(problem, machines, seed, store)


def shop_machines(problem: Problem) -> list[Sequence] | None:
    """None unless the cost is a longest path, and a machine's order can change on its own."""
    resources = problem.resources
    if (
        problem.holes
        or problem.back_arcs
        or sum(map(bool, problem.weights[1:])) != 1
        or any(resource.capacity != 1 for resource in resources)
        or any(task.offset or not task.node for each in resources for task in each.tasks)
        or sum(len(resource.tasks) ** 2 for resource in resources) > MOST_PAIRS
        or not all(is_metric(sequence.lags) for sequence in problem.sequences)
    ):
        return None
    machines = problem.sequences + [
        Sequence([task.node for task in tasks], [[task.duration] * len(tasks) for task in tasks])
        for tasks, _ in resources
    ]
    places: list[list[int]] = [[] for _ in problem.releases]
    for place, machine in enumerate(machines):
        for node in machine.nodes:
            places[node].append(place)
    if sum(len(each) ** 2 for each in places) > MOST_PAIRS:
        return None
    shared = Counter(pair for each in places for pair in combinations(each, 2))
    return machines if max(shared.values(), default=0) <= 1 else None


def is_metric(lags: list[list[int]]) -> bool:
    """Whether it is enough to keep each task apart from the next."""
    is_positive = all(lag > 0 for i, row in enumerate(lags) for j, lag in enumerate(row) if i != j)
    return is_positive and len(lags) <= LONGEST_SEQUENCE and not has_shortcut(lags)
