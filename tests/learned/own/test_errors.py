"""A faulty function gets a clear message, and never a wrong answer."""

import json
import sys

import numpy as np
import pytest

from fzn_solver import InputError, Solve, Status, solve
from fzn_solver.bench.errors import BenchError
from fzn_solver.bench.inputs.builds import build_digest
from fzn_solver.bench.inputs.configurations import Configuration, from_fields
from fzn_solver.bench.inputs.solvers import prepare_solvers
from fzn_solver.cli.configuration import configuration_text
from fzn_solver.options.settings import Settings
from tests.support.commands import COMPLETE
from tests.support.puzzles import golomb, is_golomb_ruler, queens

RULER = golomb(7).flatzinc()


@pytest.mark.parametrize(
    ("score", "complaint"),
    [
        (lambda v: None, r"<lambda> returned None, but one number for each of the \d+ variables"),
        (lambda v: 3, "returned the single value 3"),
        (lambda v: v.size[1:], r"returned an array of shape \(\d+,\)"),
        (lambda v: v.size[:, None], r"shape \(\d+, 1\)"),
        (lambda v: v.name, "returned array"),
        (lambda v: v.size * 1j, "one number for each"),
        (lambda v: [[1], [2, 3]], "numpy cannot make an array"),
        (lambda v: v.size * np.nan, r"returned NaN for \S+ and \d+ more"),
        (lambda v: -v.size, "negative score .* --score-per-value"),
        (lambda v: v.sizes, r"raised AttributeError: .*'sizes' \(.*test_errors.py, line \d+\)"),
        (lambda v: sys.exit(0), "raised SystemExit"),
        (lambda v: v.hops([99]), "hops was given row 99"),
        (lambda: 1, "takes 0 positional arguments"),
    ],
)
def test_a_bad_score(score, complaint):
    with pytest.raises(InputError, match=complaint):
        solve(text=RULER, score=score, score_per_value=True)


@pytest.mark.parametrize(
    ("answer", "complaint"),
    [
        ([-1], "returned row -1, but row numbers from 0 to"),
        ([2**63], "returned row 9223372036854775808"),
        ([2**70], "but row numbers"),
        ([0.5, np.nan], "floating-point"),
        ([True], r"shape \(1,\)"),
        ([[0, 1]], r"shape \(1, 2\)"),
        (None, "returned None"),
    ],
)
def test_a_bad_neighbourhood_keeps_the_solution_and_claims_no_proof(answer, complaint):
    search = Solve(text=RULER, neighbourhood=lambda variables, count: answer)
    with pytest.raises(InputError, match=complaint):
        list(search)
    assert search.result.status is Status.SATISFIED


def test_the_cause_is_the_users_exception():
    with pytest.raises(InputError) as caught:
        solve(text=RULER, score=lambda _: {}["key"])
    assert isinstance(caught.value.__cause__, KeyError)


def scribble(variables):
    for name in ("size", "lower", "upper", "value", "first_index", "degree"):
        assert (getattr(variables, name) != -7).all()
        getattr(variables, name)[:] = -7
    return np.where(np.arange(len(variables)) % 2, np.inf, -np.inf)


@pytest.mark.parametrize("answer", [[], 0, {1, 2}, range(2), [1, 1, 1]], ids=str)
def test_odd_answers_change_no_result(answer):
    result = solve(text=RULER, score=scribble, neighbourhood=lambda *_: answer, check=True)
    assert (result.status, result.objective) == (Status.OPTIMAL, 25)


def test_nan_is_allowed_for_a_fixed_variable():
    seen = []

    def score(variables):
        seen.append((variables.size == 1).any())
        return np.where(variables.size == 1, np.nan, variables.upper)

    assert solve(text=RULER, score=score, restart="luby", restart_scale=1).objective == 25
    assert any(seen)


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        ({"score": len, "heuristic": "chs"}, "--score cannot be combined with --heuristic"),
        ({"neighbourhood": len, "continuous": True}, "--neighbourhood cannot be combined"),
        ({"score": len, "decompose": True}, "--score cannot be combined"),
        ({"score": "os:system"}, "needs FILE.py or FILE.py:FUNCTION"),
        ({"score": 3}, "needs FILE.py"),
        ({"pool": "score,chs"}, "unknown heuristic 'score'"),
    ],
)
def test_bad_options(options, complaint):
    with pytest.raises(ValueError, match=complaint):
        solve(text=RULER, **options)


def test_what_has_no_effect_is_not_called():
    result = solve(text=queens(5).flatzinc(), neighbourhood=sys.exit, score_per_value=True)
    assert [warning.split(" has no")[0] for warning in result.warnings] == [
        "--score-per-value",
        "--neighbourhood",
    ]


@pytest.mark.parametrize(
    ("source", "name", "complaint"),
    [
        (None, "", "cannot read .*: No such file"),
        (b"def score(:\n", "", r"raised SyntaxError: .*line 1"),
        (b"\nimport no_such_thing\n", "", r"ModuleNotFoundError: .*, line 2\)"),
        (b"\0\xff", "", "loading .* raised"),
        (b"score = 3\n", "", "defines no function score"),
        (b"def score(v): ...\n", ":other", "defines no function other"),
    ],
)
def test_a_bad_file(source, name, complaint, tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "path", [*sys.path])
    if source is not None:
        (tmp_path / "mine.py").write_bytes(source)
    with pytest.raises(InputError, match=complaint):
        solve(text=RULER, score=f"{tmp_path / 'mine.py'}{name}")


NOISY = """\ufeff
import os
from dataclasses import dataclass
from sibling import LIMIT

@dataclass
class Count:
    calls: "int" = 0

count = Count()
print("=====UNSATISFIABLE=====")

def score(variables):
    count.calls += 1
    os.write(1, b"==========\\n")
    return variables.activity

def free(variables, wanted):
    return [1 // max(LIMIT - count.calls, 0)]
"""


def test_the_command_keeps_a_files_words_and_failures_from_the_answer(run_fzn, tmp_path):
    (folder := tmp_path / "my: códe").mkdir()
    (folder / "mine.py").write_text(NOISY, "utf-8", newline="\r\n")
    (folder / "sibling.py").write_text("LIMIT = 2")
    path = folder / "mine.py"
    run = run_fzn(golomb(9).flatzinc(), "--score", path, "--neighbourhood", f"{path}:free")
    assert (run.returncode, run.status, len(run.solutions)) == (1, None, 1)
    assert is_golomb_ruler(np.ravel(list(run.solutions[0].values())).tolist())
    assert run.stderr.count("=====UNSATISFIABLE=====") == 1
    assert COMPLETE in run.stderr
    assert "the neighbourhood function free raised ZeroDivisionError" in run.stderr
    assert run.stderr.endswith("mine.py, line 19)\n")


def test_neither_an_annotation_nor_stored_settings_can_name_code():
    for name in ("score", "mine.py", "mine.py:score"):
        with pytest.raises(InputError, match="unknown heuristic"):
            solve(text=f'var 1..2: x; solve :: adaptive_search([x], "{name}") satisfy;')
    for field in ("score", "neighbourhood"):
        with pytest.raises(TypeError):
            Settings(**json.loads(f'{{"{field}": "mine.py"}}'))


def test_for_bench_an_edited_heuristic_is_another_build(tmp_path):
    solver, path = Configuration({"id": "s", "version": "1"}), tmp_path / "mine.py"
    digests = {build_digest(solver)}
    for source in ("old", "newer"):
        path.write_text(source)
        digests.add(build_digest(solver, ["-f", "--score", f"{path}:name"]))
    assert len(digests) == 3


def test_bench_refuses_a_missing_file_before_any_run(minizinc_environment, tmp_path):
    own = from_fields(json.loads(configuration_text(wants_json=False)), tmp_path)
    with pytest.raises(BenchError, match=r"needs nowhere\.py, but there is no such file"):
        prepare_solvers(["fzn-solver --score nowhere.py:name"], own, tmp_path)
