import threading

import pytest

from fzn_solver.engine.stop import StopFlag
from fzn_solver.errors import InputError
from fzn_solver.flatzinc.reader import read_model
from fzn_solver.posting.network import presolved
from fzn_solver.solving import exchange as sharing
from fzn_solver.solving import portfolio
from fzn_solver.solving.solver import Solver
from fzn_solver.solving.worker import Worker
from fzn_solver.strategies.adaptive import Adaptive
from fzn_solver.strategies.strategy import Context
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


def linked(text, exchange, **settings):
    context = Context(StopFlag(), pytest.fail)
    model = presolved(read_model(text.encode()), context.stop, keeps="optimum")
    return Solver(model, plan_of(text, **settings), context, exchange=exchange)


def test_nogoods_and_solutions_pass_between_workers():
    text, exchange = golomb(8).flatzinc(), sharing.Exchange()
    first, second = (linked(text, exchange, fail_limit=limit) for limit in (1000, None))
    best = list(first.solutions())[-1].objective
    link, clauses = second.worker.link, second.worker.search.clauses.count
    link.trade()
    assert second.worker.search.clauses.count > clauses
    assert link.incumbent.dump() == first.worker.link.incumbent.dump()
    second.worker.search.restart()
    later = [solution.objective for solution in second.solutions()]
    assert second.is_exhausted
    assert all(objective < best for objective in later)
    assert [best, *later][-1] == 34


@pytest.mark.parametrize("has_stalled", [False, True])
def test_an_export_only_worker_searches_as_if_alone_until_it_stalls(monkeypatch, has_stalled):
    if has_stalled:
        monkeypatch.setattr(sharing, "LEAST_STALL", 0)
        monkeypatch.setattr(sharing, "STALL_FACTOR", 0)
    text, exchange = golomb(8).flatzinc(), sharing.Exchange(is_first_export_only=True)
    first, second = (linked(text, exchange, free_search=True, seed=seed) for seed in (0, 1))
    assert list(second.solutions())[-1].objective == 34
    objectives, alone = (
        [each.objective for each in first.solutions()],
        solve(text, free_search=True),
    )
    assert (first.is_exhausted, first.solution_filter.objective) == (True, 34)
    if has_stalled:
        assert objectives == alone.objectives[:1]
    else:
        assert objectives == alone.objectives
        assert first.statistics()["failures"] == alone.statistics["failures"]


def test_unlike_networks_have_unlike_fingerprints():
    def fingerprint(size):
        return posted(queens(size).flatzinc()).search.start_sharing()

    assert fingerprint(6) == fingerprint(6) != fingerprint(7)


def test_a_workers_failure_is_no_proof(monkeypatch):
    perform, threads = Worker.perform, threading.active_count()

    def fail_in_helpers(worker, run):
        if isinstance(worker.strategy, Adaptive):
            raise KeyError("slip")
        return perform(worker, run)

    monkeypatch.setattr(Worker, "perform", fail_in_helpers)
    with pytest.raises(KeyError, match="slip"):
        solve(decoyed(0), threads=2, nogoods="none", restart="none", presolve=False)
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


def test_limits_are_shared_and_stop_every_worker(run_fzn):
    text = golomb(14).flatzinc()
    counted = run_fzn(text, "-p", "2", "-s", "--fail-limit", "2000")
    assert counted.statistics["failures"] == 2000
    timed = run_fzn(text, "-p", "3", "-t", "500")
    assert (timed.returncode, timed.status in (None, UNKNOWN), timed.stderr) == (0, True, "")


@pytest.mark.parametrize("threads", ["0", "2"])
def test_through_minizinc(minizinc, threads):
    run = minizinc(ROOT / "models/tour.mzn", ROOT / "models/tour.dzn", "-p", threads, "-v")
    assert ("total = 324;" in run.stdout, run.status) == (True, COMPLETE)
    assert ("worker 1" in run.stderr) == (threads == "2")
