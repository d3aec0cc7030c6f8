import random
from typing import get_args

import pytest

from fzn_solver.errors import InputError
from fzn_solver.options.arms import defaults
from fzn_solver.options.settings import Bandit, Heuristic, Perturbation, Restart, Reward
from tests.support.networks import Network, literal
from tests.support.puzzles import golomb, is_golomb_ruler, queens, search
from tests.support.seeds import seeds
from tests.support.solving import NODE_LIMIT, NOGOODS, solve

METHODS = [
    *({"heuristic": name} for name in get_args(Heuristic)),
    *({"perturb": name} for name in get_args(Perturbation)),
    *({"bandit": name} for name in get_args(Bandit)),
    {"bandit": "ast", "pool": "model,vsids,chb,frba,random", "ast_m": 1, "last_conflict": 2},
    {"heuristic": "cacd", "blame": "failure", "last_conflict": 1},
    {"last_conflict": 3},
    {"bandit": "ast", "as_published": True},
    {"bandit": "ucb1", "free_search": True},
]


def named(settings):
    return "-".join(map(str, settings.values()))


@pytest.mark.parametrize("nogoods", NOGOODS)
@pytest.mark.parametrize("method", METHODS, ids=named)
def test_counts_nine_queens(method, nogoods):
    result = solve(queens(9).flatzinc(), nogoods=nogoods, restart_scale=5, **method)
    assert len(result.rows) == len(set(result.rows)) == 352
    assert result.is_exhausted
    assert result.statistics["restarts"] > 5


@pytest.mark.parametrize("nogoods", NOGOODS)
@pytest.mark.parametrize("method", METHODS, ids=named)
def test_proves_the_shortest_ruler(method, nogoods):
    result = solve(golomb(6).flatzinc(), nogoods=nogoods, restart_scale=5, **method)
    assert (result.objectives[-1], result.is_exhausted) == (17, True)
    assert result.objectives == sorted(set(result.objectives), reverse=True)
    assert all(map(is_golomb_ruler, result.rows))


@pytest.mark.parametrize("seed", seeds(40))
def test_any_mixture_of_options_keeps_every_solution(seed):
    rng = random.Random(seed)
    network = queens(7)
    # With only some variables printed, different branches can agree on a solution.
    network.show(network.variables[: rng.randint(1, 7)])
    expected = sorted(solve(network.flatzinc(), nogoods="none", restart="none").rows)
    settings = {
        "nogoods": rng.choice(NOGOODS),
        "restart": rng.choice(get_args(Restart)),
        "restart_unit": rng.choice(["failures", "nodes"]),
        "restart_scale": rng.randint(1, 4),
        "reward": rng.choice(get_args(Reward)),
        "last_conflict": rng.randint(0, 2),
        **rng.choice(METHODS),
    }
    result = solve(network.flatzinc(), seed=seed, node_limit=NODE_LIMIT, **settings)
    assert (sorted(result.rows), result.is_exhausted) == (expected, True), settings


@pytest.mark.parametrize(
    ("method", "cutoffs", "unit"),
    [
        ({"heuristic": "chs"}, [100, 110, 121], "failures"),
        ({"perturb": "moss"}, [100, 100, 200], "nodes"),
        ({"perturb": "sampling"}, [10] * 40 + [100, 100, 200], "nodes"),
        ({"bandit": "ucb1"}, [150, 150, 300], "failures"),
        ({"bandit": "ast", "ast_m": 2}, [150, 150, 150, 150, 300, 300], "failures"),
    ],
)
def test_each_method_restarts_as_its_paper_does(method, cutoffs, unit):
    result = solve(queens(10).flatzinc(), nogoods="restart", as_published=True, **method)
    runs = result.trace[: len(cutoffs)]
    assert [run["cutoff"] for run in runs] == cutoffs
    # Stepping off a failure or a solution opens a node after the cutoff.
    slack = 2 if unit == "nodes" else 0
    assert all(0 <= run[unit] - run["cutoff"] <= slack for run in runs)


def test_statistics_agree_with_the_trace():
    result = solve(queens(9).flatzinc(), bandit="uniform", pool="dom,chs", restart_scale=10)
    assert sum(run["failures"] for run in result.trace) == result.statistics["failures"]
    for arm in ("dom", "chs"):
        runs = [run for run in result.trace if run["arm"] == arm]
        mean = sum(run["reward"] for run in runs) / len(runs)
        assert result.statistics[f"arm_{arm}_runs"] == len(runs)
        assert result.statistics[f"arm_{arm}_meanReward"] == pytest.approx(mean)
        shortest = sum(run["cutoff"] == 10 for run in runs)
        assert result.statistics[f"arm_{arm}_cutoffs"].startswith(f"10x{shortest} ")


@pytest.mark.parametrize(
    "method", [{"heuristic": "random"}, {"perturb": "equiv-30"}, {"bandit": "thompson"}], ids=named
)
def test_the_seed_decides_the_search(method):
    text = queens(8).flatzinc()
    first, again, other = (solve(text, seed=s, restart_scale=9, **method).rows for s in (1, 1, 2))
    assert first == again != other


def test_the_model_arm_is_the_models_search():
    network = queens(7)
    network.annotations = [search(network.variables[::-1], "first_fail", "indomain_max")]
    text = network.flatzinc()
    assert solve(text, pool="model", restart="none").rows == solve(text).rows


def test_the_improvement_reward_marks_the_runs_that_improve():
    runs = solve(golomb(7).flatzinc(), bandit="ucb1", reward="improvement", restart_scale=5).trace
    before = [None, *(run["objective"] for run in runs)]
    improves = [run["objective"] != old for run, old in zip(runs, before, strict=False)]
    assert [run["reward"] >= 0.5 for run in runs] == improves
    assert 1 < sum(improves) < len(runs)


@pytest.mark.parametrize("free_search", [False, True])
def test_annotations_are_phases(free_search):
    network = queens(8)
    first, *rest = network.variables
    phases = [
        search([first], "input_order", "indomain_max"),
        f'perturbed_search({literal(rest[:3])}, "chs", "moss")',
        f'bandit_search({literal(rest[3:5])}, "ast", "dom, cacd")',
        f'adaptive_search({literal(rest[5:])}, "activity")',
    ]
    network.annotations = [f"seq_search([{', '.join(phases)}])", "restart_luby(4)"]
    result = solve(network.flatzinc(), free_search=free_search, nogoods="restart")
    assert len(set(result.rows)) == len(result.rows) == 92
    assert [row[0] for row in result.rows] == sorted((row[0] for row in result.rows), reverse=True)
    assert (result.trace[0]["arm"], result.trace[0]["cutoff"]) == ("chs+dom+activity", 4)
    assert {run["arm"] for run in solve(network.flatzinc(), heuristic="lex").trace} == {"lex"}


@pytest.mark.parametrize(
    ("annotation", "complaint"),
    [
        ('adaptive_search([x0], "abs")', "unknown heuristic 'abs': choose from lex, dom,"),
        ('perturbed_search([x0], "chs", "ast")', "choose from epsilon_greedy,"),
        ('bandit_search([x0], "static", "dom")', "choose from ast, ash,"),
        ('bandit_search([x0], "ast", "dom;chs")', "unknown heuristic 'dom;chs'"),
        ("adaptive_search([x0], chs)", "as strings"),
        ('adaptive_search([x0], "chs", "moss")', "wrong number"),
    ],
)
def test_bad_annotations(annotation, complaint):
    network = queens(4)
    network.annotations = [annotation]
    with pytest.raises(InputError, match=complaint):
        solve(network.flatzinc())


@pytest.mark.parametrize("method", METHODS, ids=named)
def test_nothing_to_search(method):
    network = Network()
    network.show([network.integer([3])])
    assert solve(network.flatzinc(), **method).rows == [(3,)]
    network.post("int_ne", network.variables[0], 3)
    assert solve(network.flatzinc(), **method).rows == []


def test_free_search_follows_conflicts_from_its_first_run():
    """Conflict activity has nothing to say at first, and must be asked again all the same."""
    network = Network()
    idle = [network.integer(range(2)) for _ in range(30)]
    pigeons = [network.integer(range(7)) for _ in range(8)]
    for i, pigeon in enumerate(pigeons):
        for other in pigeons[:i]:
            network.post("int_ne", pigeon, other)
    network.show([*idle, *pigeons])
    text = network.flatzinc()
    same = {"blame": "failure", "restart": "luby", "restart_scale": 100}
    free = solve(text, free_without=",".join(defaults()), presolve=False)
    vsids = solve(text, heuristic="vsids", presolve=False, **same)
    assert free.statistics["failures"] == vsids.statistics["failures"] > 100
