import json
import os
import shlex
import shutil

import pytest

from tests.support.commands import SOLVER_COMMAND, run_command

DOCTOR = [*SOLVER_COMMAND, "doctor"]


def test_a_sound_installation(minizinc_environment):
    run = run_command(DOCTOR, minizinc_environment)
    assert (run.returncode, run.stdout.count("ok  ")) == (0, 4)


def test_without_minizinc(minizinc_environment, tmp_path):
    run = run_command(DOCTOR, minizinc_environment | {"PATH": str(tmp_path)})
    assert (run.returncode, "not on the PATH" in run.stdout) == (1, True)


def test_each_cure_works(minizinc_environment, tmp_path):
    environment = minizinc_environment | {"HOME": str(tmp_path), "MZN_SOLVER_PATH": ""}
    file = tmp_path / ".minizinc/solvers/fzn-solver.msc"
    for change, complaint in (
        (None, "does not know"),
        ({"extraFlags": []}, "out of date"),
        ({"executable": "/bin/true"}, "another installation"),
    ):
        if change:
            file.write_text(json.dumps(json.loads(file.read_text()) | change))
        run = run_command(DOCTOR, environment)
        assert (run.returncode, complaint in run.stdout) == (1, True)
        cure = run.stdout.partition("To fix")[2].strip()
        assert run_command(["sh", "-c", cure], environment).returncode == 0
    assert run_command(DOCTOR, environment).returncode == 0


def pretending(version, environment, folder):
    """The real MiniZinc, but for what it says its version is."""
    script = folder / version / "minizinc"
    script.parent.mkdir()
    real = shlex.quote(shutil.which("minizinc"))
    banner = f"echo MiniZinc to FlatZinc converter, version {version}, build 1"
    script.write_text(f'#!/bin/sh\n[ "$1" = --version ] && exec {banner}\nexec {real} "$@"\n')
    script.chmod(0o755)
    return environment | {"PATH": f"{script.parent}{os.pathsep}{environment['PATH']}"}


@pytest.mark.parametrize(
    ("before", "after", "complaint", "format_after"),
    [
        ("2.10.0", "2.7.6", "is for MiniZinc 2.8 or later, and 2.7.6 rejects it", None),
        ("2.6.4", "2.8.0", "is for an older MiniZinc", "JSON"),
    ],
)
def test_another_minizinc(minizinc_environment, tmp_path, before, after, complaint, format_after):
    folder = tmp_path / "solvers"
    environment = minizinc_environment | {"MZN_SOLVER_PATH": str(folder)}
    old, new = (pretending(version, environment, tmp_path) for version in (before, after))
    run_command([*SOLVER_COMMAND, "register", "--dir", folder], old)
    run = run_command(DOCTOR, new)
    assert (run.returncode, complaint in run.stdout) == (1, True)
    run_command(["sh", "-c", run.stdout.partition("To fix")[2]], new)
    fields = json.loads((folder / "fzn-solver.msc").read_text("utf-8"))
    assert (fields.get("inputType"), "supportsFzn" in fields) == (format_after, not format_after)
