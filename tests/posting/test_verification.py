import pytest

from fzn_solver.errors import InputError
from fzn_solver.model import presolved
from tests.support.solving import solve

TEXT = """
    var 1..3: x :: output_var; var 1..3: y :: output_var; var 0..9: unused;
    constraint int_times(x, y, unused);
    constraint int_lt(x, y);
    solve satisfy;
"""


def test_sound_solutions_pass_with_the_variables_that_presolve_would_drop():
    assert sorted(solve(TEXT, check=True).rows) == [(1, 2), (1, 3), (2, 3)]


def test_an_engine_that_loses_a_constraint_is_caught(monkeypatch):
    lower = presolved.lower
    monkeypatch.setattr(presolved, "lower", lambda *given: lower(*given)[:1])
    assert len(solve(TEXT).rows) == 9
    with pytest.raises(InputError, match="breaks int_lt") as caught:
        solve(TEXT, check=True)
    assert caught.value.line == 4
