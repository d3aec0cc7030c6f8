"""`--work-limit` and `--control`."""

from itertools import pairwise

import pytest

from tests.pinned.runs import permutation
from tests.support.puzzles import golomb, queens
from tests.support.solving import solve

SEARCHES = [
    {},
    {"nogoods": "none"},
    {"bandit": "ucb1"},
    {"deep": "smallest", "deep_job": "500", "deep_trees": 1},
    {"deep": "smallest", "deep_job": "500", "deep_trees": 1, "deep_independent": True},
]


@pytest.mark.parametrize("search", SEARCHES)
def test_a_limited_run_repeats_exactly(search):
    first, second = (solve(golomb(11).flatzinc(), work_limit=0.1, **search) for _ in range(2))
    assert not first.is_exhausted
    assert 0.1 <= first.statistics["work"] < 0.13
    for name in ("work", "nodes", "failures", "objectiveTrace"):
        assert first.statistics[name] == second.statistics[name]


def test_a_limit_does_not_change_the_search():
    text = golomb(8).flatzinc()
    whole = solve(text)
    half = solve(text, work_limit=whole.statistics["work"] / 2)
    assert half.rows == whole.rows[: len(half.rows)] != []
    assert solve(text, work_limit=2 * whole.statistics["work"]).rows == whole.rows


def test_the_trace_has_each_better_solution():
    result = solve(golomb(7).flatzinc(), work_limit=10)
    points = [point.split(":") for point in result.statistics["objectiveTrace"].split()]
    assert [int(objective) for _, objective in points] == result.objectives
    assert all(float(a) < float(b) for (a, _), (b, _) in pairwise(points))
    trace = solve(queens(6).flatzinc(), work_limit=10).statistics["objectiveTrace"]
    assert trace.endswith(":0")
    assert len(trace.split()) == 1


@pytest.mark.parametrize("limit", ["-1", "nan", "inf", "soon"])
def test_a_bad_limit_is_refused(run_fzn, limit):
    run = run_fzn("solve satisfy;", "--work-limit", limit)
    assert (run.returncode, "--work-limit" in run.stderr) == (2, True)


def arms_of(**settings):
    result = solve(permutation(), restart_scale=2, fail_limit=600, **settings)
    return [line["arm"] for line in result.trace]


def test_a_bandits_control_is_uniform():
    assert arms_of(bandit="ucb1", control=True) == arms_of(bandit="uniform")
    assert arms_of(bandit="ucb1") != arms_of(bandit="uniform")


def test_continuous_searchs_control_draws_from_the_pool():
    assert set(arms_of(continuous=True, as_published=True)) == {"dom_wdeg"}
    assert len(set(arms_of(continuous=True, as_published=True, control=True))) > 2


def test_the_control_of_a_forest_has_nothing_to_learn():
    def fit_quality(control):
        deep = {"deep": "smallest", "deep_labels": "size", "deep_probe": "3000"}
        result = solve(golomb(10).flatzinc(), node_limit=4000, control=control, **deep)
        return result.statistics["deepR2"]

    assert fit_quality(control=True) < 0.05 < 0.2 < fit_quality(control=False)
