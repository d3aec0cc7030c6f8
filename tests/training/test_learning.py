import json
import random
import signal
import subprocess
import sys
import threading
import time
from contextlib import ExitStack

import pytest

from fzn_solver.bench.running.pool import LocalPool
from fzn_solver.learned.continuous.store import classifiers, examples, instances
from fzn_solver.learned.continuous.store.database import check_whole, locate
from fzn_solver.options.settings import Settings
from fzn_solver.training import processes
from fzn_solver.training.exploration import UNSOLVED, Exploration, Findings
from fzn_solver.training.explorer import Task
from fzn_solver.training.learner import Learner
from tests.bench.support import eventually
from tests.learned.continuous.support import PUBLISHED, counts, decoyed, learn, open_store, queue
from tests.support.commands import SOLVER_COMMAND, UNKNOWN, UNSATISFIABLE
from tests.support.puzzles import golomb, queens

ON_LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


def explore(text, budget=600, tried=frozenset(), **settings):
    instance = instances.Instance(
        1, "", Settings(continuous=True, as_published=True, **settings), text.encode()
    )
    return Exploration(Task(instance, None, tried, budget), float("inf")).perform(threading.Event())


def start_learner(folder, *flags):
    command = [*SOLVER_COMMAND, "learn", "--store", folder, *flags]
    return subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)


def test_the_solver_learns_the_best_heuristic_of_a_family(run_fzn, tmp_path):
    flags = [*PUBLISHED, "--store", tmp_path / "s", "--nogoods", "none", "-s"]
    for seed in range(4):
        before = run_fzn(decoyed(seed), *flags, "--fail-limit", "20000")
        assert (before.status, before.statistics["continuousExamples"]) == (UNKNOWN, 0)
    learnt = learn(tmp_path / "s", "--budget", "2s", "--jobs", "2")
    assert learnt.returncode == 0, learnt.stderr
    assert "cross-validated by instance" in learnt.stdout
    assert "dom 100%" in learn(tmp_path / "s", "--status").stdout
    with open_store(tmp_path / "s") as database:
        queued, found = len(instances.waiting(database)), len(examples.sample(database, 1000))
    after = run_fzn(decoyed(7), *flags, "--fail-limit", "20000")
    assert (after.status, after.statistics["arm_dom_runs"]) == (UNSATISFIABLE, 1)
    assert (queued, after.statistics["continuousExamples"]) == (0, found)


def test_each_other_heuristic_is_tried_at_the_last_ten_checkpoints():
    settings = {"restart_scale": 2, "restart_base": 1.3, "pool": "dom,lex", "nogoods": "none"}
    first, second = (explore(golomb(6).flatzinc(), **settings) for _ in range(2))
    assert first == second
    last = first.trials[0].checkpoint
    assert last > 10
    names = ("dom", "lex", "dom_wdeg")
    expected = [(point, name) for point in range(last, last - 10, -1) for name in names]
    assert [trial[:2] for trial in first.trials] == expected
    assert all(trial.features[95] == trial.checkpoint for trial in first.trials)
    resumed = explore(golomb(6).flatzinc(), tried=frozenset(expected[:4]), **settings)
    assert resumed.trials == first.trials[4:]


@pytest.mark.parametrize(
    ("text", "remark"),
    [
        (decoyed(0), "nothing solved it"),
        ("var 1..3: x; solve", "expected"),
        ("var 1..1: x :: output_var; solve satisfy;", ""),
    ],
    ids=["unsolved", "malformed", "no choice"],
)
def test_instances_that_teach_nothing_are_discarded(text, remark):
    found = explore(text, budget=1, nogoods="none", pool="lex")
    assert (found.trials, found.is_finished, found.has_crashed) == ([], True, False)
    assert remark in found.remark


def test_an_open_optimisation_is_labelled_by_its_objective():
    found = explore(golomb(13).flatzinc(), budget=3, pool="lex")
    assert found.trials
    assert found.remark == ""


def test_an_interrupted_exploration_keeps_its_examples_and_the_instance(tmp_path, monkeypatch):
    stop, communicate = threading.Event(), subprocess.Popen.communicate

    def stop_after_a_positive_trial(process, timeout=None):
        try:
            return communicate(process, timeout=timeout)
        except subprocess.TimeoutExpired as waiting:
            if b'"dom", true' in (waiting.output or b""):
                stop.set()
            raise

    monkeypatch.setattr(subprocess.Popen, "communicate", stop_after_a_positive_trial)
    queue(tmp_path, decoyed(0), nogoods="none")
    with open_store(tmp_path) as database:
        instance = instances.load(database, 1)
        found = Exploration(Task(instance, None, frozenset(), 6), float("inf")).perform(stop)
        examples.add(database, instance, found.trials, found.is_finished)
        assert examples.tried(database, instance) == {trial[:2] for trial in found.trials}
    assert found.trials
    assert counts(tmp_path) == (1, len(found.trials))


def test_a_time_limit_ends_it_with_the_queue_unfinished(tmp_path):
    queue(tmp_path, *map(decoyed, range(60)), nogoods="none")
    assert learn(tmp_path, "--time-limit", "2s", "--jobs", "1").returncode == 0
    assert counts(tmp_path)[0] >= 58


def test_a_short_time_limit_discards_nothing_and_moves_on(tmp_path):
    queue(tmp_path, decoyed(0), nogoods="none", pool="lex")
    queue(tmp_path, queens(8).flatzinc())
    with open_store(tmp_path) as database:
        learner = Learner(locate(str(tmp_path)), database, threading.Event(), 60, 1)
        learner.keep(instances.load(database, 1), Findings(1, [], True, UNSOLVED))
        assert instances.waiting(database) == [2, 1]


def test_a_crash_drops_an_instance_only_at_the_third_attempt(tmp_path, monkeypatch):
    monkeypatch.setattr(processes, "_START", "import os; os.kill(os.getpid(), 9)")
    queue(tmp_path, queens(8).flatzinc())
    told, queued = [], []
    with open_store(tmp_path) as database:
        for _ in range(3):
            learner = Learner(locate(str(tmp_path)), database, threading.Event(), 60)
            learner.explore_queue(LocalPool(1), told.append)
            queued.append(len(instances.waiting(database)))
    assert queued == [1, 1, 0]
    assert [(found.has_crashed, found.remark) for found in told] == [(True, "status -9")] * 3


def test_a_watcher_takes_new_instances_but_not_those_of_another_learner(tmp_path):
    queue(tmp_path, queens(8).flatzinc())
    with instances.claims(locate(str(tmp_path))) as claim, ExitStack() as stack:
        assert claim(1)
        watcher = stack.enter_context(start_learner(tmp_path, "--watch"))
        stack.callback(watcher.kill)
        for size in (9, 10):
            queue(tmp_path, queens(size).flatzinc())
            assert eventually(lambda size=size: counts(tmp_path) == (1, 5 * (size - 8)))
        watcher.send_signal(signal.SIGINT)
        assert watcher.wait(30) == 130


def test_killed_learners_beside_solves_lose_nothing(tmp_path):
    rng, store, texts = random.Random(0), tmp_path / "s", 0
    queue(store)
    for round_number in range(5):
        with ExitStack() as stack:
            learners = [stack.enter_context(start_learner(store, "--watch")) for _ in range(2)]
            for learner in learners:
                stack.callback(learner.kill)
            stop_at = time.monotonic() + rng.uniform(0.3, 3)
            while time.monotonic() < stop_at:
                solves = []
                for _ in range(2):
                    texts += 1
                    (tmp_path / f"{texts}.fzn").write_text(f"% {texts}\n{queens(7).flatzinc()}")
                    flags = [*PUBLISHED, "--store", store, tmp_path / f"{texts}.fzn"]
                    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
                    solves.append(subprocess.Popen([*SOLVER_COMMAND, *flags], **pipes))
                for solve in solves:
                    output, errors = solve.communicate()
                    assert output.endswith(b"----------\n")
                    # Only a solve that says so may go unqueued.
                    is_unqueued = b"locked" in errors
                    assert is_unqueued or not errors
                    if is_unqueued:
                        queue(store, solve.args[-1].read_text())
            assert round_number < 4 or eventually(lambda: counts(store)[1], 60)
        with open_store(store) as database:
            check_whole(database)
            classifiers.load(database)
            queued = {instances.load(database, n).digest for n in instances.waiting(database)}
            learnt = {each.digest for each in examples.latest(database, 10**6)}
        assert len(queued | learnt) == texts
    assert learnt


def test_learning_on_a_cluster(tmp_path):
    queue(tmp_path / "s", queens(8).flatzinc(), queens(9).flatzinc())
    address_file = tmp_path / "scheduler.json"
    with ExitStack() as stack:
        for role in (["scheduler", "--port", "0"], ["worker", "--nthreads", "1", "--no-nanny"]):
            command = [sys.executable, "-m", "dask", *role, *ON_LOOPBACK]
            process = subprocess.Popen([*command, "--scheduler-file", address_file], cwd=tmp_path)
            stack.enter_context(process)
            stack.callback(process.kill)
        assert eventually(lambda: address_file.exists() and address_file.read_text().endswith("}"))
        run = learn(tmp_path / "s", "--scheduler", json.loads(address_file.read_text())["address"])
    assert run.returncode == 0, run.stderr
    assert counts(tmp_path / "s") == (0, 10)


def test_through_minizinc(minizinc, tmp_path):
    model = "array[1..3] of var 1..3: x; constraint x[1] + x[2] > 2 * x[3]; solve maximize x[3];"
    run = minizinc(model, "--continuous", "--store", tmp_path / "a store", "--pool", "dom", "-s")
    assert (run.statistics["objective"], run.statistics["continuousExamples"]) == (2, 0)
    assert counts(tmp_path / "a store") == (1, 0)


def test_a_trial_starts_with_a_copy_of_the_environment(monkeypatch):
    given, start = [], subprocess.Popen
    monkeypatch.setattr(subprocess, "Popen", lambda *a, **k: given.append(k) or start(*a, **k))
    explore(queens(4).flatzinc())
    assert [type(keywords["env"]) for keywords in given] == [dict]
