import warnings
from types import SimpleNamespace

import pytest
from minizinc.error import MiniZincWarning

from fzn_solver.cli import bench as command
from tests.bench.support import MODEL, read_results, write


@pytest.fixture(autouse=True)
def quiet_models():
    """pytest resets the filter that the adapter installs."""
    warnings.filterwarnings("ignore", category=MiniZincWarning)


@pytest.fixture(autouse=True)
def private_home(tmp_path_factory, monkeypatch):
    """Keeps MiniZinc and Dask away from the user's own settings."""
    home = tmp_path_factory.getbasetemp() / "bench-home"
    home.mkdir(exist_ok=True)
    monkeypatch.setenv("HOME", str(home))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path_factory.mktemp("cache")))
    monkeypatch.delenv("MZN_SOLVER_PATH", raising=False)


@pytest.fixture
def tiny(tmp_path):
    """The paths of support.MODEL and its data."""
    folder = tmp_path / "tiny"
    return [write(folder / "model.mzn", MODEL), write(folder / "seven.dzn", "need = 7;")]


@pytest.fixture
def bench(tmp_path, capfd):
    """`bench(*arguments, solvers=[...])` runs the command in this process."""

    def run(*arguments, solvers=()):
        out = tmp_path / "out"
        words = [*arguments, "--out", out, *(f"--solver={solver}" for solver in solvers)]
        try:
            code = command.main(list(map(str, words)))
        except SystemExit as error:
            code = error.code
        stdout, stderr = capfd.readouterr()
        rows = read_results(out) if (out / "results.csv").exists() else []
        by_solver = {row["solver"]: row for row in rows}
        return SimpleNamespace(
            code=code, stdout=stdout, stderr=stderr, out=out, rows=rows, by_solver=by_solver
        )

    return run
