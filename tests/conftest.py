import json
import os
import re
import shutil
from pathlib import Path

import pytest

from fzn_solver.cli.configuration import configuration_text
from tests.support.commands import SOLVER_COMMAND, run_command


@pytest.fixture
def run_fzn(tmp_path):
    """`run_fzn(text, *flags)` runs the command line on FlatZinc text, and gives a `Run`."""

    def run(text, *flags):
        path = tmp_path / "model.fzn"
        path.write_text(text, "utf-8")
        return run_command([*SOLVER_COMMAND, *flags, path])

    return run


@pytest.fixture(scope="session")
def minizinc_environment(tmp_path_factory):
    """An environment in which MiniZinc finds this checkout, and none of the user's settings."""
    if shutil.which("minizinc") is None:
        pytest.skip("MiniZinc is not installed")
    home = tmp_path_factory.mktemp("home")
    environment = {**os.environ, "HOME": str(home), "MZN_SOLVER_PATH": str(home / "solvers")}
    run = run_command([*SOLVER_COMMAND, "register", "--dir", home / "solvers"], environment)
    assert run.returncode == 0, run.stderr
    return environment


@pytest.fixture(scope="session")
def minizinc_version(minizinc_environment):
    """The version of the MiniZinc on the PATH, as a tuple of numbers."""
    banner = run_command(["minizinc", "--version"], minizinc_environment).stdout
    return tuple(map(int, re.search(r"version (\d+)\.(\d+)\.(\d+)", banner).groups()))


@pytest.fixture(scope="session")
def text_solver(tmp_path_factory):
    """A configuration of this checkout that gets text FlatZinc from every MiniZinc."""
    fields = json.loads(configuration_text(wants_json=False)) | {"id": "org.fznsolver.text"}
    path = tmp_path_factory.mktemp("text") / "text.msc"
    path.write_text(json.dumps(fields, ensure_ascii=False), "utf-8")
    return path


@pytest.fixture
def minizinc(minizinc_environment, text_solver, tmp_path):
    """`minizinc(model, *flags)` runs the real driver on model text or a `Path`, and gives a `Run`.

    The run must succeed unless `check` is false. With `-c` it writes text FlatZinc.
    """

    def run(model, *flags, solver="fzn-solver", check=True):
        if not isinstance(model, Path):
            (tmp_path / "model.mzn").write_text(model, "utf-8")
            model = tmp_path / "model.mzn"
        if "-c" in flags and solver == "fzn-solver":
            solver = text_solver
        done = run_command(["minizinc", "--solver", solver, *flags, model], minizinc_environment)
        assert not check or done.returncode == 0, done.stdout + done.stderr
        return done

    return run


@pytest.fixture
def assert_matches_decomposition(minizinc):
    """Asserts that a model has the solutions that Gecode finds with the standard library alone.

    Gives their number, so that a test can show that it compared something.
    """

    def check(model, *flags):
        ours = minizinc(model, "-a", "--non-unique", *flags)
        # The compiler half-reifies some formulas wrongly: see docs/constraints.md.
        reference = minizinc(model, "-a", "-G", "std", "--no-half-reifications", solver="gecode")
        assert sorted(map(str, ours.solutions)) == sorted(map(str, reference.solutions)), model
        assert ours.status == reference.status, model
        return len(ours.solutions)

    return check
