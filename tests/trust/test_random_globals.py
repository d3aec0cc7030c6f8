"""Networks of globals that are too large for brute force, under every setting."""

import random
from itertools import combinations, pairwise

import pytest

from fzn_solver.flatzinc.intset import IntSet
from fzn_solver.flatzinc.items import Constraint
from fzn_solver.posting.constraints import counting, packing, regular, scheduling, table
from tests.support.harness import Picker
from tests.support.networks import Network, is_solution, literal
from tests.support.random_globals import GLOBALS
from tests.support.seeds import seeds
from tests.support.solving import solve, solve_every_way


@pytest.fixture(params=["clauses", "propagators"])
def form(request, monkeypatch):
    if request.param == "propagators":
        monkeypatch.setattr(table, "MOST_CELLS_FOR_CLAUSES", 0)
        monkeypatch.setattr(regular, "MOST_EDGES_FOR_CLAUSES", 0)
        monkeypatch.setattr(scheduling, "MOST_TASKS_WITH_PRECEDENCES", 0)
        monkeypatch.setattr(packing, "MOST_BOXES_WITH_LITERALS", 0)
        monkeypatch.setattr(counting, "MOST_CARDINALITY_LITERALS", 0)


@pytest.mark.parametrize("seed", seeds(40))
def test_globals_that_share_variables(seed, form):
    pick = Picker(seed)
    pick.oddness = 0.5
    for name in pick.rng.sample(list(GLOBALS), 2):
        pick.network.post(name, *GLOBALS[name](pick))
    network = pick.network
    network.show(network.variables)
    expected = sorted(tuple(solution.values()) for solution in network.brute_force())
    for result, context in solve_every_way(network, seed):
        assert sorted(result.rows) == expected, context


def post_by_builtins(network, starts, durations, demands, capacity):
    """cumulative: when a task starts, those that are running fit."""
    for time in starts:
        loads = []
        for start, duration, demand in zip(starts, durations, demands, strict=True):
            has_begun, goes_on, runs = (network.boolean() for _ in range(3))
            flag, load = network.integer([0, 1]), network.integer(range(10))
            network.post("int_le_reif", start, time, has_begun)
            network.post("int_lin_le_reif", [1, -1, -1], [time, start, duration], -1, goes_on)
            network.post("bool_and", has_begun, goes_on, runs)
            network.post("bool2int", runs, flag)
            network.post("int_times", flag, demand, load)
            loads.append(load)
        network.post("int_lin_le", [1] * len(loads), loads, capacity)


def project(seed, is_native):
    rng, network = random.Random(seed), Network()
    count, unit = 7, rng.choice([1, 1, 9])
    network.objective, network.sense = network.integer(range(40 * unit)), "minimize"
    starts = [network.integer(range(rng.randint(0, 3), 35 * unit)) for _ in range(count)]
    durations = [rng.randint(1, 5 * unit) for _ in starts]
    demands = [[rng.randint(0, 4) for _ in starts] for _ in range(2)]
    for i in rng.sample(range(count), 2):
        # Taking longer needs less.
        durations[i], demands[0][i] = network.integer(range(6)), network.integer(range(5))
        network.post("int_lin_le", [-1, -1], [durations[i], demands[0][i]], -5)
    for first, second in rng.sample(list(combinations(range(count), 2)), 3):
        network.post("int_lin_le", [1, 1, -1], [starts[first], durations[first], starts[second]], 0)
    for start, duration in zip(starts, durations, strict=True):
        network.post("int_lin_le", [1, 1, -1], [start, duration, network.objective], 0)
    for row, capacity in zip(demands, (rng.randint(4, 6), rng.choice([4, 7])), strict=True):
        if capacity == 7:
            row, capacity = [min(demand, 1) for demand in row], 1
        if is_native:
            network.post("fzn_cumulative", starts, durations, row, capacity)
        else:
            post_by_builtins(network, starts, durations, row, capacity)
    network.annotations = [f"int_search({literal(starts)}, smallest, indomain_split, complete)"]
    network.show(network.variables)
    return network


@pytest.mark.parametrize("seed", seeds(15))
def test_a_schedule_is_as_short_as_its_decomposition_allows(seed, form):
    optimum = solve(project(seed, is_native=False).flatzinc(), free_search=True).objectives[-1]
    network = project(seed, is_native=True)
    for settings in ({}, {"free_search": True}, {"nogoods": "none", "node_limit": 20_000}):
        result = solve(network.flatzinc(), **settings)
        assert all(is_solution(network, row) for row in result.rows)
        assert result.objectives[-1] == optimum or "node_limit" in settings
        assert result.objectives[-1] == optimum or not result.is_exhausted


@pytest.mark.parametrize("seed", seeds(10))
def test_settings_agree_on_a_constrained_tour(seed, form):
    rng, network = random.Random(seed), Network()
    xs = [network.integer(rng.sample(range(9), 7)) for _ in range(9)]
    ys = [network.integer(range(9)) for _ in xs]
    name = rng.choice(["fzn_solver_circuit", "fzn_solver_subcircuit"])
    consistency = rng.choice(["", "bounds", "domain"])
    network.constraints.append(Constraint(name, (xs, 0), consistency))
    network.post("fzn_solver_inverse", xs, 0, ys, 0)
    for pair in pairwise(ys[:4]):
        network.post("fzn_solver_table", list(pair), [rng.randrange(9) for _ in range(180)])
    transitions = [rng.choice([0, *[1, 2, 3] * 3]) for _ in range(27)]
    network.post(
        "fzn_solver_regular", xs, 3, IntSet.between(0, 8), transitions, 1, IntSet.of([1, 2])
    )
    network.post("fzn_global_cardinality_low_up", xs[:4] + ys[:4], [2, 3, 4], [1, 0, 1], [1, 1, 2])
    network.post("fzn_lex_less_int", xs[4:], ys[4:])
    network.show(network.variables)
    results = list(solve_every_way(network, seed))
    solutions = sorted(set(results[0][0].rows))
    assert all(is_solution(network, row) for row in solutions)
    for result, context in results:
        assert sorted(result.rows) == solutions, context
