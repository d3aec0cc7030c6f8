import random
import threading
import time

import pytest

from fzn_solver.engine.sharing import Sharing
from fzn_solver.engine.stop import StopFlag
from fzn_solver.errors import InputError
from fzn_solver.flatzinc.reader import read_model
from fzn_solver.options.plan import Seat
from fzn_solver.posting.network import presolved
from fzn_solver.solving import exchange, portfolio
from fzn_solver.solving.exchange import Exchange, Link
from fzn_solver.solving.solver import Solver
from fzn_solver.solving.worker import Worker
from fzn_solver.strategies.strategy import Context
from fzn_solver.strategies.team import Team
from tests.learned.continuous.support import decoyed
from tests.support.commands import COMPLETE, ROOT, UNKNOWN
from tests.support.puzzles import golomb, is_golomb_ruler, queens
from tests.support.solving import NOGOODS, plan_of, posted, solve


@pytest.mark.parametrize("threads", [2, 7])
@pytest.mark.parametrize("nogoods", NOGOODS)
def test_each_solution_comes_once(nogoods, threads):
    result = solve(queens(10).flatzinc(), threads=threads, nogoods=nogoods)
    assert (len(result.rows), len(set(result.rows)), result.is_exhausted) == (724, 724, True)
    assert result.statistics["solutions"] == 724


def test_a_number_of_solutions_is_kept_to():
    result = solve(queens(10).flatzinc(), threads=3, solution_limit=300)
    assert (len(result.rows), len(set(result.rows)), result.is_exhausted) == (300, 300, False)


@pytest.mark.parametrize("threads", [2, 7])
@pytest.mark.parametrize("nogoods", NOGOODS)
def test_solutions_improve_up_to_the_optimum(nogoods, threads):
    result = solve(golomb(8).flatzinc(), threads=threads, nogoods=nogoods)
    assert (result.objectives[-1], result.is_exhausted) == (34, True)
    assert result.objectives == sorted(set(result.objectives), reverse=True)
    assert all(map(is_golomb_ruler, result.rows))
    assert result.statistics["objective"] == result.statistics["objectiveBound"] == 34


@pytest.mark.parametrize("independent", [False, True])
def test_deep_jobs_run_side_by_side(independent):
    settings = {"deep": "smallest", "deep_job": "200", "deep_independent": independent}
    result = solve(golomb(7).flatzinc(), threads=2, **settings)
    assert (result.objectives[-1], result.is_exhausted) == (25, True)
    assert {line["worker"] for line in result.trace if line["arm"] == "deep"} == {1, 2}


def linked(text, *settings):
    context = Context(StopFlag(), pytest.fail)
    model = presolved(read_model(text.encode()), context.stop, keeps="optimum")
    plans = [plan_of(text, **each) for each in settings]
    pairs = zip(plans, Exchange(plans).links, strict=True)
    return [Solver(model, plan, context, link=link) for plan, link in pairs]


def test_nogoods_and_solutions_pass_between_workers():
    first, second = linked(golomb(8).flatzinc(), {"fail_limit": 1000}, {})
    best = list(first.solutions())[-1].objective
    link, clauses = second.link, second.worker.search.clauses.count
    link.trade()
    link.adopt_best()
    assert second.worker.search.clauses.count > clauses
    assert first.link.incumbent.dump().startswith(link.incumbent.dump())
    assert link.incumbent.exists
    second.worker.search.restart()
    later = [solution.objective for solution in second.solutions()]
    assert second.is_exhausted
    assert all(objective < best for objective in later)
    assert [best, *later][-1] == 34


def test_a_bound_at_the_root_passes_once_and_is_no_arms_gain():
    first, second = linked(golomb(8).flatzinc(), {}, {})
    second.link.team = team = Team(Seat(1, 2, {}))
    network = first.worker.network
    objective, builder = network.objective, network.builder
    ceiling = builder.ub(objective) - 5
    builder.narrow(objective, builder.lb(objective), ceiling)
    first.link.trade()
    second.link.trade()
    assert (second.worker.network.builder.ub(objective), team.take_lowered()) == (ceiling, 5)
    assert first.link.sharing.export_batch(True) == second.link.sharing.export_batch(True) == b""


def test_a_set_share_of_the_nogoods_is_given():
    def given(share):
        (solver,) = linked(golomb(10).flatzinc(), {"fail_limit": 4000, "heuristic": "vsids"})
        solver.worker.link = None
        sharing, atoms = Sharing(solver.worker.search, share), 0
        for _ in solver.solutions():
            atoms += len(sharing.export_batch(False))
        return atoms + len(sharing.export_batch(False))

    assert 0 < 4 * given(0.05) < given(0.5)


UNTIMED = ("work", "nodes", "failures", "propagations", "solutions", "objectiveBound")


@pytest.mark.parametrize(
    ("puzzle", "settings"),
    [
        (golomb(9), {"free_search": True, "threads": 3, "work_limit": 0.15}),
        (golomb(8), {"threads": 2}),
        (golomb(8), {"free_search": True, "threads": 2, "relative_gap": 0.3}),
        (
            golomb(7),
            {"threads": 2, "deep": "smallest", "deep_job": "200", "deep_independent": True},
        ),
        (queens(11), {"threads": 4, "solution_limit": 700}),
        (queens(30), {"free_search": True, "threads": 32, "solution_limit": 1}),
    ],
)
def test_a_seed_repeats_in_lockstep_however_the_threads_are_delayed(monkeypatch, puzzle, settings):
    def outcome():
        result = solve(puzzle.flatzinc(), deterministic=True, **settings)
        return result.rows, result.is_exhausted, [result.statistics.get(name) for name in UNTIMED]

    plain, keep_pace, delays = outcome(), Link.keep_pace, random.Random(1)

    def dawdle(link):
        if link.place == 1 and delays.random() < 0.3:
            time.sleep(0.002)
        keep_pace(link)

    monkeypatch.setattr(Link, "keep_pace", dawdle)
    assert plain[0]
    assert outcome() == plain


@pytest.mark.parametrize("seed", range(3))
def test_in_lockstep_no_run_finds_a_worse_solution_than_its_worker_has_heard_of(monkeypatch, seed):
    perform, gains = Worker.perform, []

    def watched(worker, run):
        best, network = worker.link.adopted, worker.network
        if best is not None and not network.search.store.failed:
            gains.append(network.builder.lb(network.objective) - best.objective_value)
        return perform(worker, run)

    monkeypatch.setattr(Worker, "perform", watched)
    monkeypatch.setattr(exchange, "SCAN_WORK", 1)
    solve(golomb(9).flatzinc(), threads=3, deterministic=True, seed=seed, work_limit=0.1)
    assert min(gains) > 0


def test_each_arm_with_a_home_works_only_there():
    result = solve(golomb(9).flatzinc(), free_search=True, threads=2, deterministic=True)
    workers = {}
    for line in result.trace:
        workers.setdefault(line["arm"], set()).add(line["worker"])
    assert (workers["probing"], workers["local"], workers["vsids"]) == ({1}, {2}, {1, 2})
    assert result.statistics["arm_local_work"] > 0


def test_unlike_networks_have_unlike_fingerprints():
    def fingerprint(size):
        return Sharing(posted(queens(size).flatzinc()).search, 0).fingerprint

    assert fingerprint(6) == fingerprint(6) != fingerprint(7)


@pytest.mark.parametrize("deterministic", [False, True])
def test_a_workers_failure_is_no_proof(monkeypatch, deterministic):
    perform, threads = Worker.perform, threading.active_count()

    def fail_in_helpers(worker, run):
        if worker.link.place:
            raise KeyError("slip")
        return perform(worker, run)

    monkeypatch.setattr(Worker, "perform", fail_in_helpers)
    with pytest.raises(KeyError, match="slip"):
        plain = {"nogoods": "none", "restart": "none", "presolve": False}
        solve(decoyed(0), threads=2, deterministic=deterministic, **plain)
    assert threading.active_count() <= threads


def test_workers_without_the_memory_to_report_are_not_waited_for(monkeypatch):
    def put(queue, message):
        raise MemoryError

    monkeypatch.setattr(portfolio.Queue, "put", put)
    with pytest.raises(MemoryError):
        solve(queens(6).flatzinc(), threads=2)


def test_an_unbounded_objective_is_no_optimum():
    text = "var int: x :: output_var; constraint int_le(0, x); solve maximize x;"
    with pytest.raises(InputError, match="overflow"):
        solve(text, threads=3)


@pytest.mark.parametrize("mode", [[], ["--deterministic"]])
def test_limits_are_shared_and_stop_every_worker(run_fzn, mode):
    text = golomb(14).flatzinc()
    counted = run_fzn(text, "-p", "2", "-s", "--fail-limit", "2000", *mode)
    assert counted.statistics["failures"] == 2000
    timed = run_fzn(text, "-p", "3", "-t", "500", *mode)
    assert (timed.returncode, timed.status in (None, UNKNOWN), timed.stderr) == (0, True, "")


@pytest.mark.parametrize("threads", ["0", "2"])
def test_through_minizinc(minizinc, threads):
    run = minizinc(ROOT / "models/tour.mzn", ROOT / "models/tour.dzn", "-p", threads, "-v")
    assert ("total = 324;" in run.stdout, run.status) == (True, COMPLETE)
    assert ("worker 1" in run.stderr) == (threads == "2")
