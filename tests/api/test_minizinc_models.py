"""`solve` on a `.mzn` model with its data."""

import tempfile

import numpy as np
import psutil
import pytest

from fzn_solver import InputError, Solve, Status, solve
from tests.support.commands import ROOT

pytestmark = pytest.mark.usefixtures("minizinc_environment")

KINDS = """
    enum Colour = {red, green}; array[1..2, 1..2] of int: least; set of int: Allowed;
    array[1..2, 1..2] of var Allowed: grid; var Colour: e; var set of 1..5: chosen;
    var bool: b; var 7..7: fixed; var opt 1..2: missing;
    constraint forall(i, j in 1..2)(grid[i, j] >= least[i, j]);
    constraint e != red /\\ chosen = {1, 2, 3, 5} /\\ b /\\ absent(missing);
    solve minimize sum(grid);
    output ["in words\\n"];
"""


@pytest.fixture
def model(tmp_path):
    def write(text, name="my modèl.mzn"):
        (tmp_path / name).write_text(text, "utf-8")
        return tmp_path / name

    return write


@pytest.fixture(autouse=True)
def nothing_is_left(tmp_path, monkeypatch):
    (scratch := tmp_path / "scratch").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(scratch))
    children = set(psutil.Process().children())
    yield
    assert (list(scratch.iterdir()), set(psutil.Process().children()) - children) == ([], set())


def test_values_are_in_the_models_terms(model):
    result = solve(model(KINDS), data={"least": np.array([[1, 2], [3, 4]]), "Allowed": {2, 4}})
    assert (result.status, result.objective) == (Status.OPTIMAL, 12)
    assert result.values == {
        **{"grid": [[2, 2], [4, 4]], "e": "green", "chosen": {1, 2, 3, 5}},
        **{"b": True, "fixed": 7, "missing": None},
    }


def test_data_comes_from_files_and_text_together(model):
    path = model("int: a; int: b; var a..b: x; var 0..1: y = x mod 2;")
    first, second = model("a = 2;", "a.dzn"), model('{"b": 4}', "b.json")
    for search in (
        Solve(path, first, data="b = 4;", all_solutions=True),
        Solve(path, first, data=str(second), all_solutions=True),
    ):
        assert sorted(solution.values["x"] for solution in search) == [2, 3, 4]
        assert search.result.status is Status.ALL_SOLUTIONS


def test_solutions_that_print_alike_all_come(model):
    path = model("var 1..2: x :: add_to_output = 1; var 1..3: y; solve maximize y;")
    found = list(Solve(path, heuristic="lex"))
    assert {str(solution.values) for solution in found} == {"{'x': 1}"}
    assert found[-1].objective == 3


def test_a_model_that_flattening_refutes(model):
    result = solve(model("var 1..3: x; constraint x > 3;"))
    assert (result.status, result.values) == (Status.UNSATISFIABLE, {})


def test_the_time_limit_ends_flattening(model):
    path = model("var 0..1: x; constraint forall(i, j, k in 1..9999 where i + j + k < 0)(x = 1);")
    assert solve(path, time_limit=500).status is Status.UNKNOWN


def test_leaving_the_loop_ends_minizinc():
    for solution in Solve(ROOT / "models/queens.mzn", data={"n": 20}, all_solutions=True):
        assert [len(value) for value in solution.values.values()] == [20]
        break


def test_mistakes_are_named(model):
    path = model("int: n; var 1..n: x;")
    with pytest.raises(InputError, match="`n' must be defined"):
        solve(path)
    with pytest.raises(InputError, match=r"cannot read nowhere\.dzn"):
        solve(path, "nowhere.dzn")
    with pytest.raises(TypeError, match="cannot hold a complex"):
        solve(path, data={"n": 1j})
    with pytest.raises(TypeError, match="not a list"):
        solve(path, data=["a.dzn"])
    with pytest.raises(TypeError, match="only a MiniZinc model takes data"):
        solve("model.fzn", data={"n": 1})
