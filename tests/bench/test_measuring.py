import subprocess
import threading
import time

import pytest

from fzn_solver.bench.errors import BenchError
from fzn_solver.bench.inputs import configurations
from fzn_solver.bench.inputs.builds import build_digest
from fzn_solver.bench.inputs.problems import find_problems
from fzn_solver.bench.inputs.solvers import Solver
from fzn_solver.bench.inputs.toolchain import minizinc_version
from fzn_solver.bench.records import Competitor, Settings
from fzn_solver.bench.running.measuring import RunJob
from tests.bench.support import BEST, POOR, eventually, fake_processes, fake_solver, write


@pytest.fixture
def job(tiny, tmp_path):
    def make(*steps, milliseconds=20_000, megabytes=None, **fields):
        configuration = configurations.from_file(fake_solver(tmp_path, "fake", *steps, **fields))
        competitor = Competitor("fake", "fake", "1.0", (), build_digest(configuration))
        settings = Settings(milliseconds, megabytes, minizinc_version())
        return RunJob(find_problems(tiny)[0], Solver(competitor, configuration), 1, settings, 1)

    return make


@pytest.fixture
def measure(job, tmp_path):
    def perform(*steps, **options):
        run = job(*steps, **options).perform(threading.Event())
        assert eventually(lambda: not fake_processes(tmp_path), seconds=2)
        return run

    return perform


def test_times_and_statistics(measure):
    run = measure(POOR, "sleep:0.3", BEST, "sleep:0.3", "optimal", "statistics")
    assert (run.status, run.goal, run.objective) == ("optimal", "min", 17)
    assert [objective for _, objective in run.progress] == [21, 17]
    assert 0 < run.flatten_seconds < run.first_seconds < run.best_seconds - 0.2
    assert run.best_seconds + 0.2 < run.wall_seconds
    assert run.flatten_seconds + run.solve_seconds == pytest.approx(run.wall_seconds, abs=0.001)
    assert (run.statistics["nodes"], run.statistics["failures"]) == (41, 17)


def test_peak_memory_is_the_solvers_own_and_misses_no_spike(measure):
    idle, spike = measure(BEST), measure("allocate:100", "free", BEST)
    assert idle.peak_memory_mb < 20
    assert spike.peak_memory_mb - idle.peak_memory_mb == pytest.approx(100, abs=2)


def test_a_crash_leaves_no_child(measure):
    run = measure("fork", BEST, "crash")
    assert (run.status, run.objective) == ("error", None)
    assert "Killed" in run.note
    assert run.wall_seconds < 10


def test_a_hang_keeps_what_came_in_time(measure):
    run = measure("deaf", "fork", POOR, "sleep:1.5", BEST, "optimal", "sleep:60", milliseconds=1500)
    assert (run.status, run.objective) == ("sat", 21)
    assert "after the time limit" in run.note
    assert run.peak_memory_mb > 0


def test_a_hang_of_minizinc_itself(measure):
    run = measure("freeze_minizinc", "sleep:60", milliseconds=1000)
    assert (run.status, run.note) == ("unknown", "killed after the time limit")


def test_the_memory_limit(measure):
    run = measure(BEST, "allocate:300", "sleep:60", megabytes=150)
    assert run.status == "memout"
    assert run.peak_memory_mb >= 150
    assert run.wall_seconds < 10


@pytest.mark.parametrize("steps", [["optimal"], [BEST, "unsat"]])
def test_senseless_claims_are_errors(measure, steps):
    assert measure(*steps).status == "error"


def test_running_out_of_time_while_flattening_is_no_error(measure, tiny):
    slow = "constraint forall(i, j in 1..9999)(i * x + j * y != 1);"
    write(tiny[0], tiny[0].read_text() + slow)
    run = measure(BEST, milliseconds=300)
    assert (run.status, run.note) == ("unknown", "the time ran out while flattening")


def test_an_error_in_the_model_is_reported(measure, tiny):
    write(tiny[1], "neeed = 7;")
    run = measure(BEST)
    assert run.status == "error"
    assert "neeed" in run.note


def test_a_solver_that_changes_midway_is_noticed(job, tmp_path):
    library = write(tmp_path / "library/extra.mzn")
    planned = job(BEST, mznlib="library")
    write(library, "% rebuilt")
    with pytest.raises(BenchError, match="changed meanwhile"):
        planned.perform(threading.Event())


def test_the_harness_adds_under_a_fifth_of_a_second(job, tiny, tmp_path):
    planned = job(BEST, "optimal")
    bare = ["minizinc", "--solver", tmp_path / "fake.msc", *tiny]

    def quickest(action):
        times = []
        for _ in range(4):
            started = time.monotonic()
            action()
            times.append(time.monotonic() - started)
        return min(times)

    without = quickest(lambda: subprocess.run(bare, check=True, capture_output=True))
    assert quickest(lambda: planned.perform(threading.Event())) - without < 0.2
