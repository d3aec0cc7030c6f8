"""The arms that can end a solve, each given nearly all of the work."""

import random
from collections import Counter

import pytest

from fzn_solver.options.arms import ARMS
from tests.support.limits import AT_ONCE, tiny_limits
from tests.support.networks import Network, is_solution
from tests.support.puzzles import golomb, queens, search
from tests.support.random_networks import SmallNetwork
from tests.support.seeds import seeds
from tests.support.solving import only, solve, solve_debugged

FREE = {"free_search": True, "restart_scale": 1, "limits": AT_ONCE}


def favour(monkeypatch, name):
    monkeypatch.setitem(ARMS, name, ARMS[name]._replace(weight=1e6, ceiling=1))


def market_split(rows, columns, seed):
    """Sums whose clauses hardly prune."""
    rng, network = random.Random(seed), Network()
    xs = [network.integer(range(2)) for _ in range(columns)]
    for _ in range(rows):
        weights = [rng.randrange(100) for _ in xs]
        network.post("int_lin_eq", weights, xs, sum(weights) // 2)
    network.show(xs)
    network.annotations = [search(xs)]
    return network


@pytest.mark.parametrize("name", ["lrb", "pooled", "fds", "dfs", "bivs"])
def test_the_optimum_is_kept(monkeypatch, name):
    favour(monkeypatch, name)
    network = golomb(6)
    network.annotations = [search(network.variables[:6])]
    for seed in seeds(3):
        limits = tiny_limits(random.Random(seed))
        result = solve(network.flatzinc(), **{**FREE, "limits": limits}, free_without=only(name))
        assert (result.objectives[-1], result.is_exhausted) == (17, True)
        assert result.statistics[f"arm_{name}_work"] > 0


@pytest.mark.parametrize("name", ["lrb", "pooled", "fds", "dfs"])
def test_an_enumeration_is_whole(monkeypatch, name):
    favour(monkeypatch, name)
    rows = solve(queens(7).flatzinc(), **FREE, free_without=only(name)).rows
    assert len(rows) == len(set(rows)) == 40


def test_depth_first_search_agrees_with_plain_search(monkeypatch):
    favour(monkeypatch, "dfs")
    tally = Counter()
    for seed in seeds(60):
        network = SmallNetwork(seed)
        if seed % 3:
            network.sense = "minimize" if seed % 3 == 1 else "maximize"
            network.objective = network.rng.choice([x for x in network.variables if not x.is_bool])
        text = network.flatzinc()
        plain, free = solve(text, nogoods="none"), solve(text, **FREE, free_without=only("dfs"))
        assert free.is_exhausted, seed
        assert free.objectives[-1:] == plain.objectives[-1:], seed
        assert network.sense != "satisfy" or set(free.rows) == set(plain.rows)
        tally["runs"] += free.statistics.get("arm_dfs_runs", 0)
    assert tally["runs"] > 10


def test_a_tree_that_will_soon_be_finished_earns_the_work():
    network = market_split(4, 22, seed=1)
    result = solve(network.flatzinc(), free_without="lp", free_search=True, solution_limit=1)
    assert result.is_exhausted or is_solution(network, result.rows[0])
    assert result.statistics["arm_dfs_work"] > 0.3 * result.statistics["work"]


def test_a_tree_that_will_not_gets_little():
    result = solve(market_split(8, 70, seed=1).flatzinc(), free_search=True, work_limit=0.3)
    assert 0 < result.statistics["arm_dfs_work"] < 0.1 * result.statistics["work"]


def test_values_are_chosen_by_the_bound(monkeypatch):
    favour(monkeypatch, "bivs")
    rng, network = random.Random(1), Network()
    xs = [network.integer(range(1, 9)) for _ in range(30)]
    prices = [rng.sample(range(50), 8) for _ in xs]
    costs = [network.integer(range(50)) for _ in xs]
    for triple in zip(xs, prices, costs, strict=True):
        network.post("array_int_element", *triple)
    network.sense, network.objective = "minimize", network.integer(range(1500))
    network.post("int_lin_eq", [1] * 30 + [-1], [*costs, network.objective], 0)
    network.show(xs)
    network.annotations = [search(xs)]
    result = solve(network.flatzinc(), **FREE, free_without=only("bivs", "model"))
    assert result.objectives[-1] == sum(map(min, prices))
    assert (len(result.rows), result.statistics["arm_bivs_solutions"]) == (2, 1)


def test_vivified_clauses_keep_a_known_solution(tmp_path):
    text = golomb(7).flatzinc()
    best = solve(text, nogoods="none").rows[-1]
    result = solve_debugged(text, best, tmp_path, **FREE, free_without=only())
    assert (result.objectives[-1], result.is_exhausted) == (25, True)
    assert result.solver.worker.strategy.complete.vivifier.shortened > 20
