"""Clause deletion, literal recycling and the condensing of a level, against brute force."""

import random
from collections import Counter

from tests.support.limits import tiny_limits
from tests.support.networks import is_solution
from tests.support.puzzles import golomb, queens
from tests.support.random_networks import medium_network
from tests.support.seeds import seeds
from tests.support.solving import solve


def count_housekeeping(result, tally):
    search = result.solver.worker.search
    tally.update(
        deleted=search.clauses.deleted,
        released=search.clauses.released_literals,
        condensed=search.condensations,
    )


def test_no_solution_is_lost_or_repeated():
    network, tally = queens(7), Counter()
    expected = sorted(tuple(solution.values()) for solution in network.brute_force())
    for seed in seeds(40):
        rng = random.Random(seed)
        settings = {"restart_scale": rng.choice([0, 1]), "limits": tiny_limits(rng), "seed": seed}
        result = solve(network.flatzinc(), **settings)
        assert sorted(result.rows) == expected, settings
        count_housekeeping(result, tally)
    assert min(tally.values()) > 100, tally


def test_the_optimum_is_kept():
    tally = Counter()
    for seed in seeds(60):
        result = solve(golomb(6).flatzinc(), limits=tiny_limits(random.Random(seed)), seed=seed)
        assert (result.objectives[-1], result.is_exhausted) == (17, True), seed
        count_housekeeping(result, tally)
    assert min(tally.values()) > 100, tally


def test_medium_networks_keep_their_solutions():
    for seed in seeds(6):
        network = medium_network(seed)
        result = solve(network.flatzinc(), limits=tiny_limits(random.Random(seed)))
        assert all(is_solution(network, row) for row in result.rows), seed
        assert sorted(result.rows) == sorted(solve(network.flatzinc(), nogoods="none").rows), seed
