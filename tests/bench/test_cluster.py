import json
import os
import shutil
import signal
import subprocess
import sys
import threading
from contextlib import ExitStack

import psutil
import pytest

from fzn_solver.bench.inputs import configurations
from fzn_solver.bench.inputs.problems import find_problems
from fzn_solver.bench.inputs.solvers import prepare_solvers
from fzn_solver.bench.inputs.toolchain import minizinc_version
from fzn_solver.bench.records import RunKey, Settings
from fzn_solver.bench.running.checkers import Checker
from fzn_solver.bench.running.checking import CheckJob
from fzn_solver.bench.running.flat_cache import cache_folder
from fzn_solver.bench.running.measuring import RunJob
from fzn_solver.bench.running.parcels import pack
from tests.bench.support import (
    BENCH_COMMAND,
    BEST,
    MODEL,
    eventually,
    fake_processes,
    fake_solver,
    lines_of,
    read_results,
    write,
)

ON_LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@pytest.mark.parametrize(
    "linked", ["", "models", "models/m.mzn", "common", "common/part.mzn", "library/more", "data"]
)
def test_a_parcel_needs_none_of_the_senders_files(tmp_path, linked):
    files = [
        write(tmp_path / "models/m.mzn", 'include "../common/part.mzn"; include "ours.mzn";'),
        write(tmp_path / "data/d.dzn", "need = 7;"),
        write(tmp_path / "common/part.mzn", MODEL),
        write(tmp_path / "library/ours.mzn", 'include "more/more.mzn";'),
        write(tmp_path / "library/more/more.mzn"),
    ]
    if linked:
        (tmp_path / "far" / linked).parent.mkdir(parents=True)
        (tmp_path / linked).symlink_to((tmp_path / linked).rename(tmp_path / "far" / linked))
    if linked.startswith("models"):
        # MiniZinc looks for an include from where the model really is.
        (tmp_path / "common").rename(tmp_path / "far/common")
    gecode = configurations.from_registry("gecode")
    checker = Checker(
        configurations.Configuration(gecode.fields, gecode.command, files[3].parent), True
    )
    solution = "x = 3;\ny = 4;\ncost = 17;\n_objective = 17;\n"
    parcel = pack(
        CheckJob(RunKey("i", "s", 1), *find_problems(files[:2]), solution, (checker,), 30)
    )
    shutil.rmtree(tmp_path)
    assert parcel.perform(threading.Event()).verdict == "passed"


def test_a_worker_fills_its_own_cache(tiny, tmp_path):
    fake = fake_solver(tmp_path, "fake", BEST)
    (solver,) = prepare_solvers([str(fake)], configurations.from_file(fake), tmp_path)
    settings = Settings(30_000, None, minizinc_version(), flatten_once=True)
    parcel = pack(RunJob(*find_problems(tiny), solver, 1, settings, None))
    shutil.rmtree(tiny[0].parent)
    assert [parcel.perform(threading.Event()).objective for _ in range(2)] == [17, 17]
    assert len(list(cache_folder(None).iterdir())) == 1


def test_a_worker_killed_midway_loses_and_doubles_no_row(tiny, tmp_path):
    log, address_file, out = tmp_path / "log", tmp_path / "scheduler.json", tmp_path / "out"
    fake = fake_solver(tmp_path, "fake", f"log:{log}", f"stall_at:{log}:3", BEST, "optimal")
    environment = {**os.environ, "TMPDIR": str(tmp_path)}
    with ExitStack() as stack:

        def start(*command):
            process = stack.enter_context(subprocess.Popen(command, env=environment))
            stack.callback(process.kill)
            return process

        def dask(role, *flags):
            shared = [*ON_LOOPBACK, "--scheduler-file", address_file]
            return start(sys.executable, "-m", "dask", role, *shared, *flags)

        dask("scheduler", "--port", "0")
        workers = [dask("worker", "--nthreads", "1", "--no-nanny") for _ in range(2)]
        assert eventually(lambda: address_file.exists() and address_file.read_text().endswith("}"))
        address = json.loads(address_file.read_text())["address"]
        options = ["--solver", fake, "--seeds", "6", "--time-limit", "2m", "--out", out]
        client = start(*BENCH_COMMAND, *tiny, *options, "--scheduler", address)

        assert eventually(lambda: len(lines_of(log)) >= 3, seconds=60)
        stalled = psutil.Process(int(lines_of(log)[2].split()[0]))
        ancestors = {parent.pid for parent in stalled.parents()}
        (victim,) = [worker for worker in workers if worker.pid in ancestors]
        victim.kill()
        assert client.wait(timeout=60) == 0
        runs_started = len(lines_of(log))

        # Ctrl-C must reach the solver on the remaining worker.
        stuck = fake_solver(tmp_path, "stuck", f"log:{log}", "sleep:60")
        options = ["--solver", stuck, "--time-limit", "2m", "--out", tmp_path / "unfinished"]
        client = start(*BENCH_COMMAND, *tiny, *options, "--scheduler", address)
        assert eventually(lambda: len(lines_of(log)) > runs_started)
        client.send_signal(signal.SIGINT)
        assert client.wait(timeout=20) == 130
        assert eventually(lambda: not fake_processes(tmp_path), seconds=10)

    rows = read_results(out)
    assert [(row["seed"], row["status"], row["solution_check"]) for row in rows] == [
        (seed, "optimal", "passed") for seed in "123456"
    ]
    kinds = [json.loads(line)["kind"] for line in lines_of(out / "journal.jsonl")]
    assert kinds.count("run") == 6
    assert runs_started >= 7
