"""`release/` was written by the first release. Never regenerate it: later ones must open it."""

import json
import shutil
import sys
from pathlib import Path

from fzn_solver.bench import experiment
from fzn_solver.bench.running import measuring
from tests.bench.support import read_results, write

RELEASE = Path(__file__).with_name("release")
#: The build of this solver is the same on every machine.
STEADY = {
    "id": "test.steady",
    "name": "steady",
    "version": "1.0",
    "executable": [
        sys.executable,
        "-c",
        "print('x = 7;', 'y = 0;', 'cost = 21;', '-' * 10, sep=chr(10))",
    ],
    "stdFlags": ["-a", "-r", "-s", "-t"],
}


def test_it_opens_whole_and_resumes(bench, tmp_path, monkeypatch):
    for module in (experiment, measuring):
        monkeypatch.setattr(module, "minizinc_version", lambda: "2.6.4")
    shutil.copytree(RELEASE, tmp_path / "out")
    steady = write(tmp_path / "steady.msc", json.dumps(STEADY))
    before = read_results(RELEASE)

    opened = bench(RELEASE / "list.tsv", solvers=[steady])
    assert "Running" not in opened.stderr
    assert [list(row.items())[: len(before[0])] for row in opened.rows] == [
        list(row.items()) for row in before
    ]
    assert [round(float(row["gap"]), 2) for row in opened.rows] == [0, 0, 1, 0, 0, 0.19]
    assert "free (-f) against gecode" in opened.stdout

    resumed = bench(RELEASE / "list.tsv", "--seeds", 2, solvers=[steady])
    assert [row for row in resumed.rows if row["seed"] == "1"] == opened.rows
    assert [row["solution_check"] for row in resumed.rows if row["seed"] == "2"] == [
        "wrong",
        "passed",
    ]
