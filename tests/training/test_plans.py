import re
import threading
from math import log

import pytest

from fzn_solver.bench.running.pool import LocalPool
from fzn_solver.learned.continuous.changes import PLAIN
from fzn_solver.learned.continuous.experience import Experience
from fzn_solver.learned.continuous.store import copies, models
from fzn_solver.learned.continuous.store.database import locate
from fzn_solver.training import processes
from fzn_solver.training.learner import Learner
from fzn_solver.training.plans import judging
from fzn_solver.training.plans.costs import Outcome, costs
from fzn_solver.training.plans.trainer import Trainer
from tests.learned.continuous.recipes import record
from tests.learned.continuous.support import assignment, learn, open_store, rows, solve_with

IN_USE, RIVAL = frozenset(), frozenset({"by_lrb"})


def trainer(folder, database, limit=float("inf")):
    return Trainer(Learner(locate(str(folder)), database, threading.Event(), 60, limit))


def test_a_cost_says_how_much_better_a_trial_was():
    closing = {IN_USE: Outcome(True, 0.9, [], 0), RIVAL: Outcome(True, 0.1, [], 0)}
    found = costs({**closing, PLAIN: Outcome(False, 2, [], 0)}, None)
    assert found == pytest.approx({IN_USE: 0, RIVAL: log(0.2), PLAIN: log(4.1)})
    early, late = ([(0, 200), (work, 100)] for work in (0.2, 0.6))
    found = costs({IN_USE: Outcome(False, 1, late, 0), RIVAL: Outcome(False, 1, early, 0)}, 100)
    assert found == pytest.approx({IN_USE: log(0.152), RIVAL: log(0.052)})


@pytest.mark.parametrize(
    ("withheld", "expected"),
    [
        ([(0, 1, 1)] * 2, RIVAL),
        ([(0, 1, 1)], IN_USE),
        ([(1, 0, 2)] * 3, IN_USE),
        ([(1, 2, 0)] * 2, IN_USE),
        ([(1, 2, 0)] * 3, PLAIN),
        ([(0, 1, 1), (0, 0.1, 0.1), (0, -0.5, 1)], IN_USE),
        ([(0, 9, 9), (1.1, 1, 1.1), (1.1, 1, 1.1)], IN_USE),
    ],
    ids=[
        "beats both",
        "too few",
        "not the one in use",
        "not -f",
        "-f is best",
        "noise",
        "one lucky win",
    ],
)
def test_a_plan_is_installed_only_if_it_beats_the_one_in_use_and_free_search(withheld, expected):
    table = [dict(zip((RIVAL, IN_USE, PLAIN), each, strict=True)) for each in withheld]
    assert judging.winner(IN_USE, RIVAL, table) == expected


def test_the_challenger_has_the_changes_that_gained_most():
    gains = {"by_lrb": [0.3, 0.3], "by_fds": [0.9, 0.1], "deep": [1.5], "no_rules": [0.1, -0.2]}
    assert judging.challenger(RIVAL, gains) == {"by_fds"}
    assert judging.challenger(RIVAL, {"by_lrb": [0.3, 0.3]}) == IN_USE
    assert judging.challenger(PLAIN, {}) == IN_USE
    experience = Experience([record(works={"local": 1, "lp": 1}, credits={"local": 1})])
    names = judging.to_try(IN_USE, {"by_fds": [-1.0]}, experience)
    assert (names[0], names[-1], "mostly_schedule" in names) == ("mostly_local", "by_fds", False)


def test_a_trial_never_starts_from_its_own_solution_or_a_later_one(tmp_path):
    solved = [solve_with(tmp_path, assignment(5, seed)) for seed in (0, 1, 1, 2)]
    with open_store(tmp_path) as database:
        (model,), kept = models.every(database), copies.every(database)
        cases = trainer(tmp_path, database).cases(model, kept[:2])
    assert [copy.is_withheld for copy in kept] == [False, True, True]
    totals = [[each["total"][1] for each in case.recipe.solutions] for case in cases]
    assert totals == [[], [[solved[0].objective]]]
    assert len(cases[1].recipe.experience.records) == 2


def test_learning_installs_a_better_plan_and_says_what_it_saved(tmp_path):
    for seed in range(4):
        solve_with(tmp_path, assignment(25, seed), free_without="lp,local,cores,lns")
    with open_store(tmp_path) as database:
        (model,) = models.every(database)
        models.install(database, model, PLAIN, None)
    learnt = learn(tmp_path, "--budget", "4s", "--jobs", "1")
    assert learnt.returncode == 0, learnt.stderr
    assert re.search(r"[1-9]\d*% less .* than -f, on 2 withheld instances", learnt.stdout)
    assert "instances 2 (0 waiting for learn)" in learnt.stdout
    assert [row[:3] for row in rows(tmp_path, "copies")[0]] == [(2, 1, 0), (4, 1, 0)]
    after = solve_with(tmp_path, assignment(25, 9))
    assert after.statistics["continuousPlan"] != ",".join(sorted(PLAIN))


def test_a_crash_or_the_time_limit_leaves_the_instance_queued(tmp_path, monkeypatch):
    monkeypatch.setattr(processes, "_START", "import os; os.kill(os.getpid(), 9)")
    solve_with(tmp_path, assignment(40, 0), work_limit=0.001)
    told, queued = [], []
    with open_store(tmp_path) as database:
        for limit in (0, 99, 99, 99):
            trainer(tmp_path, database, limit).train(LocalPool(1), told.append)
            queued.append(len(copies.every(database)))
    assert queued == [1, 1, 1, 0]
    assert [lesson.crash for lesson in told] == ["status -9"] * 3
