"""`--debug-solution` passes a sound solve, and catches each kind of fault that is planted."""

import random

import pytest

from fzn_solver.errors import InputError, SolverFault
from fzn_solver.model.presolve import rounds
from fzn_solver.posting import registry
from fzn_solver.propagators.not_equal import NotEqual
from tests.support.limits import tiny_limits
from tests.support.puzzles import golomb, queens
from tests.support.solving import NOGOODS, solve, solve_debugged

RULER = (0, 1, 4, 10, 12, 17)


@pytest.mark.parametrize("nogoods", NOGOODS)
def test_a_sound_search_passes_and_is_not_changed(nogoods, tmp_path):
    text, limits = golomb(6).flatzinc(), tiny_limits(random.Random(nogoods))
    plain = solve(text, nogoods=nogoods, limits=limits)
    checked = solve_debugged(text, RULER, tmp_path, nogoods=nogoods, limits=limits)
    assert checked.rows == plain.rows
    assert checked.statistics["nodes"] == plain.statistics["nodes"]
    assert checked.statistics["debugChecks"] > 10


def test_the_command_takes_what_it_printed(run_fzn, tmp_path):
    text = """
        var bool: b :: output_var; array [1..2] of var -3..3: x :: output_array([0..1]);
        constraint int_lt_reif(x[1], x[2], b); constraint int_le(x[1], -2);
        solve maximize x[2];
    """
    (path := tmp_path / "solution.txt").write_text(run_fzn(text, "-a", "-s").stdout)
    run = run_fzn(text, "--debug-solution", path, "-s")
    assert (run.returncode, run.statistics["objective"]) == (0, 3)
    assert run.statistics["debugChecks"]


@pytest.mark.parametrize(
    ("contents", "complaint"),
    [
        (None, "cannot read"),
        ("z = 1;", "none of the outputs"),
        ("x0 = [1, 2];", "x0 needs 1 values"),
        ("x0 = one;", "x0 needs 1 values"),
        ("x0 = 1;\nx1 = 1;", "holds no solution"),
    ],
)
def test_a_bad_file_is_refused(contents, complaint, tmp_path):
    if contents is not None:
        (tmp_path / "given").write_text(contents)
    with pytest.raises(InputError, match=complaint):
        solve(queens(5).flatzinc(), debug_solution=str(tmp_path / "given"))


def test_a_wrong_presolve_step_is_named(monkeypatch, tmp_path):
    def lose_everything(forms, views, checkpoint):
        views.is_contradictory = True

    monkeypatch.setattr(rounds, "drop_duplicates", lose_everything)
    with pytest.raises(SolverFault, match="merging duplicates excludes the solution"):
        solve_debugged(golomb(6).flatzinc(), RULER, tmp_path)


TEXT = """var 1..3: x :: output_var;
    var 1..3: y :: output_var;
    constraint int_max(x, 1, y);
    solve :: int_search([x], input_order, indomain_max, complete) satisfy;"""


def plant(monkeypatch, is_wrong):
    """Adds `x != y` to `int_max`, in the networks whose number is chosen."""
    (entry,) = registry.find("int_max")
    posted = []

    def post(builder, x, one, y):
        entry.function(builder, x, one, y)
        posted.append(builder)
        if is_wrong(len(posted)):
            NotEqual(builder.store, 0, builder.var(x), builder.var(y), 0)

    monkeypatch.setitem(registry._entries, "int_max", [entry._replace(function=post)])


def test_a_constraint_that_rejects_the_solution_is_noticed(monkeypatch, tmp_path):
    plant(monkeypatch, lambda number: number > 1)
    with pytest.raises(SolverFault, match="posted constraints reject"):
        solve_debugged(TEXT, (3, 3), tmp_path)


@pytest.mark.parametrize(
    ("nogoods", "complaint"), [("conflict", "reason for a"), ("none", "was refuted")]
)
def test_a_wrong_inference_is_noticed(nogoods, complaint, monkeypatch, tmp_path):
    """The fault is in the network that searches, and not in its twin."""
    plant(monkeypatch, lambda number: number == 2)
    with pytest.raises(SolverFault, match=f"{complaint}.*in int_max") as caught:
        solve_debugged(TEXT, (3, 3), tmp_path, nogoods=nogoods)
    assert caught.value.line == 3
