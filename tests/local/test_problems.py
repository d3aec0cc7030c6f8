"""Local search solves classic problems, alone and as an arm."""

import random
from itertools import combinations

import pytest

from fzn_solver.engine.stop import StopFlag
from fzn_solver.engine.store import Store
from fzn_solver.flatzinc.reader import read_model
from fzn_solver.local.search import LocalSearch
from fzn_solver.local.translation import translate
from fzn_solver.posting.network import presolved
from tests.support.limits import AT_ONCE
from tests.support.networks import Network, is_solution
from tests.support.puzzles import golomb, queens
from tests.support.random_networks import SmallNetwork
from tests.support.seeds import seeds
from tests.support.solving import solve

WITH_LOCAL = {"free_search": True, "limits": AT_ONCE}


def best_row(network, steps, seed=0, stop=None):
    """The values of the last solution within the steps, which is checked; or None."""
    stop = stop or StopFlag()
    model = presolved(read_model(network.flatzinc().encode()), StopFlag(), True, True)
    graph, _ = translate(model, lambda: None)
    local = LocalSearch(graph, seed, Store(False, stop))
    if not local.run(steps):
        return None
    local.assignment.load(local.solution())
    views = [model.domains.view(x) for x in model.source.variables]
    roots = local.assignment.values([root for root, _, _ in views])
    row = [scale * x + offset for x, (_, scale, offset) in zip(roots, views, strict=True)]
    assert is_solution(network, row)
    return row


def global_queens(n):
    network = Network()
    rows = [network.integer(range(n)) for _ in range(n)]
    network.post("fzn_all_different_int", rows)
    for sign in (1, -1):
        diagonals = [network.integer(range(sign * i, sign * i + n)) for i in range(n)]
        for i in range(n):
            network.post("int_lin_eq", [1, -1], [diagonals[i], rows[i]], sign * i)
        network.post("fzn_all_different_int", diagonals)
    return network


def add_objective(network, sense, coefficients, terms):
    network.sense, network.objective = sense, network.integer()
    network.post("int_lin_eq", [*coefficients, -1], [*terms, network.objective], 0)


def test_large_queens():
    assert best_row(global_queens(500), 30_000_000)


def test_a_planted_colouring():
    network, rng = Network(), random.Random(1)
    colours = [network.integer(range(4)) for _ in range(200)]
    edges = [(i, j) for i, j in combinations(range(200), 2) if (i - j) % 4]
    for i, j in rng.sample(edges, 700):
        network.post("int_ne", colours[i], colours[j])
    assert best_row(network, 20_000_000)


def test_the_shortest_tour_of_a_grid():
    network, points = Network(), [(x, y) for x in range(6) for y in range(6)]
    random.Random(1).shuffle(points)
    successors = [network.integer(range(1, 37)) for _ in points]
    legs = [network.integer(range(11)) for _ in points]
    network.post("fzn_solver_circuit", successors, 1)
    for (x, y), successor, leg in zip(points, successors, legs, strict=True):
        distances = [abs(x - u) + abs(y - v) for u, v in points]
        network.post("array_int_element", successor, distances, leg)
    add_objective(network, "minimize", [1] * 36, legs)
    assert best_row(network, 50_000_000)[-1] == 36


def test_the_best_knapsack():
    network, rng, capacity = Network(), random.Random(1), 400
    weights, profits = ([rng.randint(10, 60) for _ in range(40)] for _ in range(2))
    taken = [network.integer([0, 1]) for _ in weights]
    network.post("int_lin_le", weights, taken, capacity)
    add_objective(network, "maximize", profits, taken)
    best = [0] * (capacity + 1)
    for weight, profit in zip(weights, profits, strict=True):
        best = [max(b, best[c - weight] + profit) if c >= weight else b for c, b in enumerate(best)]
    assert best_row(network, 20_000_000)[-1] == best[-1]


def test_jumps_across_unbounded_domains():
    network = Network()
    x, y, z = (network.integer() for _ in range(3))
    network.post("int_lin_le", [-3, 2], [x, y], -(10**17))
    network.post("int_lin_le", [-1, 5], [y, z], -(10**15))
    network.post("int_lin_le", [1, -7], [y, z], 10**16)
    assert best_row(network, 1_000_000)


def test_a_seed_repeats():
    rows = [best_row(global_queens(30), 5_000_000, seed) for seed in (1, 1, 2)]
    assert rows[0] == rows[1] != rows[2]


def test_a_stop_ends_an_endless_slice():
    stop = StopFlag()
    stop.request()
    assert best_row(queens(3), 2**60, stop=stop) is None


def test_the_arm_finds_the_solution_of_large_queens():
    network = global_queens(150)
    network.show(network.variables)
    result = solve(network.flatzinc(), solution_limit=1, **WITH_LOCAL)
    assert is_solution(network, result.rows[0])
    assert "local" in str(result.trace[-1])


@pytest.mark.parametrize("nogoods", ["conflict", "none"])
def test_the_arm_keeps_answers_right(nogoods):
    settings = {"nogoods": nogoods, "restart_scale": 1, **WITH_LOCAL}
    rows = solve(queens(7).flatzinc(), **settings).rows
    assert len(rows) == len(set(rows)) == 40
    assert solve(golomb(6).flatzinc(), **settings).objectives[-1] == 17
    for seed in seeds(40):
        network = SmallNetwork(seed)
        network.show(network.variables)
        expected = sorted(tuple(each.values()) for each in network.solutions())
        assert sorted(solve(network.flatzinc(), seed=seed, **settings).rows) == expected
