"""The random models and the fuzzer's inputs, in the ordinary build. `make sanitize` does more."""

import shutil
from collections import Counter

import pytest

from fzn_solver import solve
from tests.support.puzzles import golomb
from tests.support.solving import solve as solve_all
from tests.trust import inputs
from tests.trust.random_models import check_model, check_result


@pytest.mark.skipif(not shutil.which("fzn-gecode"), reason="Gecode is not installed")
def test_random_models_agree_with_brute_force_and_gecode():
    tally = Counter()
    for seed in range(2, 50):
        check_model(seed, tally)
    assert tally["compared with Gecode"] >= 25
    assert tally["satisfiable"] >= 20


def test_a_missed_optimum_would_be_noticed():
    network = golomb(3)
    result = solve_all(network.flatzinc())
    network.variables = network.variables[:3]
    check_result(network, set(result.rows), result)
    with pytest.raises(AssertionError, match="another optimum"):
        check_result(network, {*result.rows, (0, 1, 2)}, result)


@pytest.mark.parametrize("reader", ["text", "json"])
def test_fuzzing_starts_from_models_that_can_be_solved(reader):
    results = [solve(text=data, check=True, node_limit=100) for data in inputs.SEEDS[reader]()]
    assert sum(bool(result.values) for result in results) > len(results) / 2
