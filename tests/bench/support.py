"""A tiny model, fake solvers for it, and hand-made rows."""

import csv
import json
import sys
import time
from contextlib import suppress
from pathlib import Path

import psutil

from fzn_solver.bench.analysis.grid import Grid
from fzn_solver.bench.analysis.judging import Row
from fzn_solver.bench.records import Competitor, Goal, Instance, Run, RunKey, Settings, Status

BENCH_COMMAND = [sys.executable, "-m", "fzn_solver", "bench"]

# With need = 7 the optimum is x = 3, y = 4, at a cost of 17.
MODEL = """
int: need;
var 0..9: x;
var 0..4: y;
var 0..99: cost;
constraint x + y >= need;
constraint cost >= 3 * x + 2 * y;
solve minimize cost;
"""
BEST = "solution:3:4:17"
POOR = "solution:7:0:21"


def write(path, text=""):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, "utf-8")
    return path


def fake_solver(folder, name, *steps, **fields):
    """Write a configuration for fake_solver.py, and return its path."""
    script = Path(__file__).with_name("fake_solver.py")
    configuration = {
        "id": f"test.{name}",
        "name": name,
        "version": "1.0",
        # The folder marks the process as this test's.
        "executable": [sys.executable, "-I", "-S", str(script), str(folder), *steps],
        "stdFlags": ["-a", "-f", "-r", "-s", "-t"],
        **fields,
    }
    return write(folder / f"{name}.msc", json.dumps(configuration))


def working_solver(folder, name, *steps, work, trace="", **fields):
    """One that declares a work limit, and reports its work."""
    statistics = [f"stat:work:{work}", f'stat:objectiveTrace:"{trace}"']
    flags = [["--work-limit", "Stop after this much", "float", "0"]]
    return fake_solver(folder, name, *steps, *statistics, extraFlags=flags, **fields)


def fake_processes(folder):
    """The fake solvers made in this folder that are still alive, with their probes."""
    alive = []
    for process in psutil.process_iter():
        with suppress(psutil.Error):
            if str(folder) in process.cmdline():
                alive.append(process.pid)
    return alive


def eventually(condition, seconds=30):
    deadline = time.monotonic() + seconds
    while not condition() and time.monotonic() < deadline:
        time.sleep(0.05)
    return condition()


def lines_of(path):
    return path.read_text().splitlines() if path.exists() else []


def read_results(folder):
    with open(folder / "results.csv", newline="", encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def instance(name="i", family="family", known=None, best=None):
    return Instance(name, family, "model.mzn", "", "digest", known and Status(known), best)


def run(label, status, objective=None, seconds=1.0, goal="min", name="i", seed=1):
    return Run(
        RunKey(name, label, seed),
        Status(status),
        seconds,
        Goal(goal),
        objective,
        progress=() if objective is None else ((seconds / 2, objective),),
    )


def grid_of(runs, time_limit=10, family=lambda name: "family"):
    names = dict.fromkeys(each.key.instance for each in runs)
    instances = {name: instance(name, family(name)) for name in names}
    labels = dict.fromkeys(each.key.label for each in runs)
    return Grid(
        Settings(time_limit * 1000, None, "2.6.4"),
        list(instances.values()),
        [Competitor(label, label, "1.0", (), "build") for label in labels],
        range(1, max(each.key.seed for each in runs) + 1),
        {each.key: Row(instances[each.key.instance], each) for each in runs},
    )
