import re
import signal
import subprocess

import pytest

from tests.support.commands import SOLVER_COMMAND, TIMEOUT_SECONDS, run_command

#: Pigeons that no propagator sees, behind a conflict that is found at once.
HARD_TO_DROP = """
    array[1..40] of var 1..39: x; constraint :: "easy" x[1] > 50;
    constraint forall(i, j in 1..40 where i < j)(x[i] * x[i] * x[i] != x[j] * x[j] * x[j]);
"""


@pytest.fixture
def explain(minizinc_environment, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda *words: run_command([*SOLVER_COMMAND, "explain", *words], minizinc_environment)


def test_files_in_several_places(explain, tmp_path):
    files = {
        "my model/m.mzn": 'include "rules é.mzn"; include "far.mzn";\r\nint: a; int: b; int: c;\r\n'
        "var 1..9: x;\r\nconstraint low(a);\r\n",
        "my model/rules é.mzn": "\npredicate low(int: k) = forall(i in 1..k)(x != i);",
        "other place/far.mzn": "\n\nconstraint x <= b + c;",
        "a b.dzn": "a = 2;",
        "b.json": '{"b": 1}',
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_bytes(text.encode())
    run = explain("my model/m.mzn", "-D", "c = 1;", "a b.dzn", "b.json", "-I", "other place", "-q")
    assert (run.returncode, run.stderr) == (0, "")
    assert run.stdout.splitlines()[2:6] == [
        "  other place/far.mzn:3:  x <= b + c",
        "  my model/m.mzn:4:  low(a)",
        "    in my model/rules é.mzn:2:  x != i",
        "      for i = {1, 2}",
    ]


@pytest.mark.parametrize(
    ("words", "status", "message"),
    [
        (["bad.mzn"], 1, "bad.mzn:2"),
        (["missing.mzn"], 1, "missing.mzn: cannot read the file"),
        (["bad.mzn", "missing.dzn"], 1, "missing.dzn: cannot read the file"),
        (["model.fzn"], 1, "expected a model (.mzn)"),
        (["bad.mzn", "-t", "soon"], 2, "'soon' is not a duration"),
    ],
)
def test_bad_input(explain, tmp_path, words, status, message):
    (tmp_path / "bad.mzn").write_text("var 1..3: x;\nconstraint x >;")
    run = explain(*words)
    assert (run.returncode, run.stdout) == (status, "")
    assert message in run.stderr
    assert "Traceback" not in run.stderr


def test_a_time_limit_ends_the_flattening(explain, tmp_path):
    sums = "sum(i in 1..100000)(sum(j in 1..100000)(i * j mod 3))"
    (tmp_path / "slow.mzn").write_text(f"var 1..2: x; constraint x > {sums};")
    run = explain("slow.mzn", "-t", "0.3s")
    assert (run.returncode, run.stdout.split()[:2]) == (0, ["Stopped", "before"])


def test_ctrl_c_gives_the_best_so_far(minizinc_environment, tmp_path):
    (model := tmp_path / "model.mzn").write_text(HARD_TO_DROP)
    (scratch := tmp_path / "scratch").mkdir()
    with subprocess.Popen(
        [*SOLVER_COMMAND, "explain", model],
        env={**minizinc_environment, "TMPDIR": str(scratch)},
        stdout=subprocess.PIPE,
        text=True,
    ) as process:
        assert "This constraint cannot hold" in process.stdout.readline()
        process.send_signal(signal.SIGINT)
        assert process.wait(TIMEOUT_SECONDS) == 0
        assert re.search("not proved smallest|Stopped before a set", process.stdout.read())
    assert not list(scratch.iterdir())
