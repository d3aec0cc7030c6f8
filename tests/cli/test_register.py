import json
import os
import subprocess
import sys

import pytest

from fzn_solver import __version__
from fzn_solver.cli.main import main

SOLVER_ID = "org.fznsolver.fzn-solver"


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    home = tmp_path / "a home é"
    home.mkdir()
    monkeypatch.setenv("HOME", str(home))
    monkeypatch.delenv("MZN_SOLVER_PATH", raising=False)
    return home


def registered_solvers():
    listing = subprocess.run(["minizinc", "--solvers-json"], capture_output=True, check=True)
    return {solver["id"]: solver for solver in json.loads(listing.stdout)}


def test_minizinc_knows_the_solver_from_register_until_remove():
    assert main(["register"]) == 0
    solver = registered_solvers()[SOLVER_ID]
    assert solver["version"] == __version__
    assert solver["stdFlags"] == ["-a", "-i", "-n", "-f", "-r", "-p", "-s", "-v", "-t"]
    assert "--nogoods" in [row[0] for row in solver["extraFlags"]]

    assert main(["register", "--remove"]) == 0
    assert SOLVER_ID not in registered_solvers()
    assert main(["register", "--remove"]) == 0


def test_another_directory_leaves_home_alone(home, tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    assert main(["register", "--dir", "my solvers"]) == 0
    assert f"MZN_SOLVER_PATH='{tmp_path}/my solvers'" in capfd.readouterr().out
    assert os.listdir("my solvers") == ["fzn-solver.msc"]
    assert os.listdir(home) == []


def test_a_directory_that_cannot_be_made_is_reported(tmp_path, capfd):
    (tmp_path / "file").touch()
    assert main(["register", "--dir", str(tmp_path / "file" / "solvers")]) == 1
    assert "cannot write" in capfd.readouterr().err


def test_the_command_runs_unactivated_beside_a_package_of_the_same_name(tmp_path):
    (tmp_path / "fzn_solver").mkdir()
    (tmp_path / "fzn_solver" / "__init__.py").write_text("raise SystemExit('the wrong package')")
    main(["register", "--dir", str(tmp_path)])
    command = json.loads((tmp_path / "fzn-solver.msc").read_text("utf-8"))["executable"]
    assert command[0] == sys.executable
    result = subprocess.run(
        [*command, "--version"], cwd=tmp_path, env={"PYTHONPATH": "."}, capture_output=True
    )
    assert result.stdout.decode() == f"fzn-solver {__version__}\n"


def test_the_command_finds_its_environment_when_the_link_to_python_is_followed(tmp_path):
    main(["register", "--dir", str(tmp_path)])
    python, *words = json.loads((tmp_path / "fzn-solver.msc").read_text("utf-8"))["executable"]
    command = [os.path.realpath(python), *words, "-"]
    # Wording a syntax error takes a library of the environment.
    result = subprocess.run(command, input="solve;", capture_output=True, text=True)
    assert "syntax error: expected" in result.stderr


def test_a_model_is_solved_through_minizinc(tmp_path):
    (tmp_path / "model.mzn").write_text("var 1..9: x; constraint x * x < 30; solve maximize x;")
    main(["register"])
    flags = ["--nogoods", "none", "--no-presolve", "-r", str(2**64 - 1), "-t", "60000"]
    result = subprocess.run(
        ["minizinc", "--solver", "fzn-solver", *flags, "model.mzn"],
        cwd=tmp_path,
        capture_output=True,
        text=True,
    )
    assert result.stdout == "x = 5;\n----------\n==========\n"
