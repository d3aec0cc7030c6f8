"""The manual's commands and models, run as a reader would. `test_api.py` runs its Python."""

import os
import re
import shlex
import shutil
import subprocess

import pytest

from tests.support.commands import COMPLETE, ROOT, SOLVER_COMMAND, TIMEOUT_SECONDS

#: Installing has `make check-install`, clusters and CP-SAT have their own tests, and Chuffed may
#: be absent. What is in `scripts/` and `benchmarks/` needs the public collections.
NOT_RUN = re.compile(
    r"^(make|pip|dask|git) |--scheduler|chuffed|scripts/| benchmarks/|ortools|cp-sat"
)
DECLARATIONS = """
    array[1..3] of var 0..9: starts; var 0..9: makespan;
    constraint forall(i in 1..3)(starts[i] + i <= makespan);
"""


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL)


def commands(page):
    lines = "".join(blocks(page, "sh")).replace("\\\n", "").splitlines()
    return [shlex.split(line, comments=True) for line in lines if line and not NOT_RUN.search(line)]


PAGES = ["README.md", *sorted(f"docs/{page.name}" for page in (ROOT / "docs").glob("*.md"))]


@pytest.fixture
def folder(tmp_path):
    """With a file for each name that the examples use."""
    model = "int: n; var 1..n: x; var 1..n: y; constraint x < y; solve maximize x;"
    (tmp_path / "model.mzn").write_text(model)
    for n, name in enumerate(["data", "a", "b", "monday", "tuesday"], 3):
        (tmp_path / f"{name}.dzn").write_text(f"n = {n};")
    (tmp_path / "mine.py").write_text(blocks("docs/own-heuristics.md", "python")[0])
    (tmp_path / "list.tsv").write_text("model\tdata\thalf\nmodel.mzn\ta.dzn\tdevelop\n")
    (family := tmp_path / "minizinc-benchmarks" / "rcpsp").mkdir(parents=True)
    for name in ("model.mzn", "a.dzn"):
        shutil.copy(tmp_path / name, family)
    return tmp_path


def run_as_reader(words, folder, home):
    """With a registry, store and cache of its own. The command must succeed."""
    environment = {**os.environ, "HOME": str(home), "XDG_DATA_HOME": str(home)}
    environment.pop("MZN_SOLVER_PATH", None)
    environment.pop("XDG_CACHE_HOME", None)
    program, *arguments = words
    command = [*(SOLVER_COMMAND if program == "fzn-solver" else [program]), *arguments]
    done = subprocess.run(
        command,
        cwd=folder,
        env=environment,
        capture_output=True,
        text=True,
        timeout=2 * TIMEOUT_SECONDS,
    )
    assert done.returncode == 0, f"{command}\n{done.stderr}"
    return done


@pytest.mark.parametrize("page", [page for page in PAGES if commands(page)])
def test_the_commands_run(page, folder, minizinc_environment):
    for command in [["fzn-solver", "register"], *commands(page)]:
        done = run_as_reader(command, folder, folder)
        assert command[0] != "minizinc" or COMPLETE in done.stdout


def test_the_model_of_the_readme(minizinc):
    (model,) = blocks("README.md", "minizinc")
    run = minizinc(model)
    assert (run.values("start"), run.status, run.stderr) == ([[3, 0, 6, 1]], COMPLETE, "")
    (shown,) = blocks("README.md", "console")
    assert minizinc(model, "-f").stdout == shown.partition("\n")[2]


def test_the_annotations_of_deep_heuristics(minizinc):
    solve_items, declarations = blocks("docs/deep-heuristics.md", "minizinc")
    for item in solve_items.splitlines():
        assert minizinc(DECLARATIONS + item).values("makespan") == [3]
        portable = declarations + DECLARATIONS + item
        for solver in ("fzn-solver", "gecode"):
            assert minizinc(portable, solver=solver).values("makespan") == [3]
