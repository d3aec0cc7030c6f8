"""Every global's rows, and the builtins', against brute force and a known solution."""

import random

import pytest

from fzn_solver.errors import SolverFault
from fzn_solver.lp.global_rows import RELAXATIONS
from tests.lp.support import LP_FIRST, assignment, only_lp
from tests.support.harness import Picker
from tests.support.random_globals import GLOBALS
from tests.support.random_networks import SmallNetwork
from tests.support.seeds import seeds
from tests.support.solving import NOGOODS, solve, solve_debugged
from tests.trust.random_models import add_objective, check_result


def check(network, candidates, seed, folder):
    """Returns whether the relaxation had work."""
    rng = random.Random(seed)
    rows = {tuple(solution.values()) for solution in network.brute_force(candidates)}
    if rng.random() < 0.8:
        rows = add_objective(network, rows, rng)
        network.annotations = []
    network.show(network.variables)
    text = network.flatzinc()
    settings = {"nogoods": rng.choice(NOGOODS), "presolve": rng.random() < 0.7, **LP_FIRST}
    with only_lp(uses_highs=rng.random() < 0.1):
        if rows:
            result = solve_debugged(text, rng.choice(sorted(rows)), folder, **settings)
        else:
            result = solve(text, **settings)
    check_result(network, rows, result)
    return result.statistics.get("arm_lp_runs", 0) > 0


@pytest.mark.parametrize("name", [name for name in GLOBALS if name in RELAXATIONS])
def test_a_global(name, tmp_path):
    used = 0
    for seed in seeds(8):
        pick = Picker(seed)
        pick.integer(-1, 2)
        pick.network.post(name, *GLOBALS[name](pick))
        used += check(pick.network, {}, seed, tmp_path)
    assert used


def test_a_wrong_row_is_reported(monkeypatch, tmp_path):
    text = assignment(5, 0).flatzinc()
    best = solve(text).rows[-1]

    def wrong(writer, xs):
        writer.add((), [(1, x) for x in xs], None, 14)

    monkeypatch.setitem(RELAXATIONS, "fzn_all_different_int", wrong)
    with only_lp(), pytest.raises(SolverFault, match="a row of the relaxation"):
        solve_debugged(text, best, tmp_path, **LP_FIRST)


def test_the_builtins(tmp_path):
    networks = ((SmallNetwork(f"lp {seed}"), seed) for seed in seeds(60))
    assert sum(check(each, each.candidates, seed, tmp_path) for each, seed in networks) > 20
