"""Random networks under every setting. FZN_SOLVER_TEST_SCALE multiplies their number."""

from itertools import pairwise

import pytest

from tests.support.networks import is_solution
from tests.support.random_networks import SmallNetwork, medium_network
from tests.support.seeds import seeds
from tests.support.solving import solve, solve_every_way


def projections(network, solutions):
    return {tuple(solution[x] for x in network.output_operands()) for solution in solutions}


def is_improving(network, objectives):
    sign = 1 if network.sense == "maximize" else -1
    return all(sign * earlier < sign * later for earlier, later in pairwise(objectives))


def show_some(network):
    network.show([x for x in network.variables if network.rng.random() < 0.4])


@pytest.mark.parametrize("seed", seeds(120))
def test_all_solutions(seed):
    network = SmallNetwork(f"all {seed}")
    network.show(network.variables)
    expected = sorted(projections(network, network.solutions()))
    for result, context in solve_every_way(network, seed):
        assert sorted(result.rows) == expected, context


@pytest.mark.parametrize("seed", seeds(120))
def test_each_assignment_of_the_outputs_once(seed):
    network = SmallNetwork(f"some {seed}")
    show_some(network)
    expected = sorted(projections(network, network.solutions()))
    for result, context in solve_every_way(network, seed):
        assert sorted(result.rows) == expected, context


@pytest.mark.parametrize("seed", seeds(120))
def test_optimum(seed):
    network = SmallNetwork(f"best {seed}")
    show_some(network)
    network.sense, best = network.rng.choice([("minimize", min), ("maximize", max)])
    network.objective = network.rng.choice([x for x in network.variables if not x.is_bool])
    outcomes = {
        (tuple(solution[x] for x in network.output_operands()), solution[network.objective])
        for solution in network.solutions()
    }
    optimum = [best(objective for _, objective in outcomes)] if outcomes else []
    for result, context in solve_every_way(network, seed):
        assert set(zip(result.rows, result.objectives, strict=True)) <= outcomes, context
        assert is_improving(network, result.objectives), context
        assert result.objectives[-1:] == optimum, context


@pytest.mark.parametrize("seed", seeds(8))
def test_settings_agree_on_a_medium_network(seed):
    network = medium_network(seed)
    enumerations = list(solve_every_way(network, seed))
    solutions = set(enumerations[0][0].rows)
    assert all(is_solution(network, row) for row in solutions), enumerations[0][1]
    for result, context in enumerations:
        assert sorted(result.rows) == sorted(solutions), context

    network.sense, network.objective = "minimize", network.variables[-1]
    optimum = sorted(row[-1] for row in solutions)[:1]
    for result, context in solve_every_way(network, seed):
        assert set(result.rows) <= solutions, context
        assert is_improving(network, result.objectives), context
        assert result.objectives[-1:] == optimum, context


def test_medium_networks_need_many_conflicts():
    failures = [solve(medium_network(seed).flatzinc()).statistics["failures"] for seed in range(8)]
    assert sorted(failures)[len(failures) // 2] >= 200
