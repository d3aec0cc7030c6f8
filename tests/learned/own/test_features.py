"""What a user's function is told, and that the search follows its answer."""

import dataclasses
import re

import numpy as np
import pytest

from fzn_solver import Solve, Status, Variables, solve
from tests.pinned.runs import permutation
from tests.support.commands import ROOT
from tests.support.puzzles import golomb, queens

PAGE = (ROOT / "docs/own-heuristics.md").read_text("utf-8")
CHAIN = """
    var 0..9: a; var {2, 4, 8}: b; var 0..9: c; var 0..9: d; var 0..1: alone :: output_var;
    var 5..25: y; var -40..40: turned :: output_var;
    array [1..1] of var int: alias :: output_array([1..1]) = [y];
    array [1..6] of var int: grid :: output_array([0..1, 4..6]) = [a, 7, b, c, d, 7];
    constraint int_lin_eq([1, -1], [y, d], 10);
    constraint int_lin_eq([1, 3], [turned, c], 1);
    constraint int_lt(b, a); constraint int_ne(b, c); constraint int_ne(c, d);
    solve :: int_search([a, 7, b, turned, d, alone], input_order, indomain_min) satisfy;
"""


def told(text, answer=lambda variables: variables.activity, **options):
    calls = []
    result = solve(text=text, score=lambda v: calls.append(v) or answer(v), **options)
    return calls, result


def test_the_examples_of_the_manual(minizinc_environment, monkeypatch):
    monkeypatch.chdir(ROOT)
    names = {}
    exec("\n".join(re.findall(r"```python\n(.*?)```", PAGE, re.S)), names)
    assert names["result"].statistics["arm_neighbourhood_runs"] > 0


def test_every_feature_is_described():
    public = {field.name for field in dataclasses.fields(Variables) if field.name[0] != "_"}
    assert public <= set(re.findall(r"`(\w+)`", PAGE))


def test_rows_are_in_the_models_own_terms():
    hops = []
    (first, *_), _ = told(CHAIN, lambda v: hops.append(v.hops([0])) or v.degree)
    assert list(first.name) == ["grid[0,4]", "grid[0,6]", "turned", "grid[1,5]", "alone"]
    assert list(first.array[1:3]) == ["grid", "turned"]
    assert (first.first_index[3], first.last_index[3]) == (1, 5)
    assert list(first.lower) == [3, 2, -26, 0, 0]
    assert list(first.upper) == [9, 8, 1, 9, 1]
    assert (list(first.size[:2]), list(first.degree[[0, 1, 4]])) == ([7, 3], [1, 2, 0])
    assert list(hops[0][[0, 1, 4]]) == [0, 1, 1000]
    assert not (first.has_solution or first.value.any() or first.from_usual_value.any())
    with pytest.raises(RuntimeError, match="only while"):
        first.hops([0])


def test_features_follow_conflicts_and_solutions():
    calls = []
    search = Solve(
        text=permutation("SEARCH"),
        score=lambda v: calls.append(v) or v.activity,
        restart_scale=10,
        fail_limit=600,
    )
    solutions = [list(solution.values.values()) for solution in search]
    first, last = calls[0], calls[-1]
    assert last.has_solution
    assert list(last.value) in [np.ravel(each).tolist() for each in solutions]
    assert first.cost.all()
    for name in ("activity", "tight_clauses", "failures", "excess_cost", "changes"):
        assert not getattr(first, name).any() and getattr(last, name).any(), name


@pytest.mark.parametrize("is_per_value", [False, True])
def test_the_highest_score_goes_first(is_per_value):
    text = """
        var 1..2: x :: output_var; var 1..9: y :: output_var; constraint int_ne(x, y);
        solve :: int_search([x, y], input_order, indomain_min) satisfy;
    """
    result = solve(text=text, score=lambda _: [1, 2], score_per_value=is_per_value)
    assert result.values == ({"x": 1, "y": 2} if is_per_value else {"x": 2, "y": 1})


def test_a_score_is_asked_once_for_each_of_its_runs():
    calls, result = told(queens(8).flatzinc(), pool="dom", restart_scale=5, all_solutions=True)
    assert len(calls) == result.statistics["arm_score_runs"] > 2
    assert result.statistics["arm_dom_runs"] > 2
    calls, result = told(golomb(7).flatzinc(), free_search=True)
    assert (result.objective, result.warnings) == (25, ())
    assert calls and result.statistics["arm_adaptive_work"] > 0


@pytest.mark.parametrize("freed", ["x1", "x2"])
def test_the_freed_variable_is_the_one_that_changes(freed):
    """Any one variable can give a better solution, so no kept value has to give way."""
    text = f"""
        {" ".join(f"var 0..200: x{i} :: output_var;" for i in range(4))} var 0..800: total;
        constraint int_lin_eq([1, 1, 1, 1, -1], [x0, x1, x2, x3, total], 0);
        solve :: int_search([x0, x1, x2, x3], input_order, indomain_min) maximize total;
    """
    options = {"restart_unit": "nodes", "restart_scale": 4, "no_presolve": True}
    search = Solve(text=text, neighbourhood=lambda v, _: v.name == freed, **options)
    early = [solution.values for solution in search][19]
    assert [name for name in ("x0", "x1", "x2") if early[name]] == [freed]
    assert search.result.objective == 800


def test_the_seed_decides_the_search():
    def nodes(seed):
        options = {
            "score": lambda v: v.random.random(len(v)),
            "neighbourhood": lambda v, count: v.random.choice(len(v), count),
        }
        result = solve(text=golomb(7).flatzinc(), random_seed=seed, **options)
        assert (result.status, result.objective) == (Status.OPTIMAL, 25)
        return result.statistics["nodes"]

    assert nodes(1) == nodes(1) != nodes(2)
