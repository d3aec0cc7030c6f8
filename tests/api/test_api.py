import gc
import os
import re
import signal
import threading
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import psutil
import pytest
from sklearn.ensemble import ExtraTreesRegressor
from sklearn.linear_model import LinearRegression

import fzn_solver
from fzn_solver import InputError, Solve, Status, solve
from tests.support.commands import ROOT
from tests.support.puzzles import golomb, queens

ENDLESS = golomb(16).flatzinc()
TYPED = """
    var bool: b :: output_var; var 3..3: x;
    array [1..0] of var int: none :: output_array([1..0]) = [];
    array [1..4] of var int: grid :: output_array([1..2, 1..2]) = [x, 1, 2, x];
    constraint bool_eq(b, true); solve :: mystery satisfy;
"""


def test_the_examples_of_the_manual(minizinc_environment, monkeypatch):
    monkeypatch.chdir(ROOT)
    examples = re.findall(r"```python\n(.*?)```", (ROOT / "docs/api.md").read_text("utf-8"), re.S)
    assert len(examples) == 8
    exec("\n".join(examples), {})


def test_values_keep_their_names_and_types(tmp_path):
    (tmp_path / "m.fzn").write_text(TYPED, "utf-16")
    for result in (solve(text=TYPED), solve(tmp_path / "m.fzn"), solve(text=TYPED.encode())):
        assert repr(result.values) == "{'b': True, 'none': [], 'grid': [3, 1, 2, 3]}"
        assert (result.status, result.objective) == (Status.SATISFIED, None)
        assert result.warnings == ("ignoring the search annotation mystery",)
        assert result.statistics["solutions"] == 1


@pytest.mark.parametrize(
    ("text", "options", "status"),
    [
        (queens(3).flatzinc(), {}, Status.UNSATISFIABLE),
        (queens(20).flatzinc(), {"node_limit": 1}, Status.UNKNOWN),
        (queens(6).flatzinc(), {"num_solutions": 9, "no_presolve": True}, Status.ALL_SOLUTIONS),
        (golomb(6).flatzinc(), {"parallel": 2, "check": True, "pool": None}, Status.OPTIMAL),
        (ENDLESS, {"time_limit": timedelta(seconds=2)}, Status.SATISFIED),
    ],
    ids=range(5),
)
def test_statuses(text, options, status):
    assert solve(text=text, **options).status is status


def test_mistakes_are_named():
    with pytest.raises(TypeError, match="did you mean 'free_search'"):
        solve(text=TYPED, freesearch=True)
    with pytest.raises(TypeError, match="True or False"):
        solve(text=TYPED, free_search="no")
    with pytest.raises(TypeError, match="either a path or text"):
        solve()
    with pytest.raises(ValueError, match="conflict, restart, none"):
        solve(text=TYPED, nogoods="some")
    with pytest.raises(InputError, match="not declared") as caught:
        solve(text="\nsolve maximize y;")
    assert caught.value.line == 2
    with pytest.raises(AttributeError):
        fzn_solver.Solver  # noqa: B018


def test_cancelling_from_another_thread_keeps_the_best_solution():
    search, seen = Solve(text=ENDLESS), []
    for solution in search:
        if not seen:
            threading.Timer(0.05, search.cancel).start()
        seen.append(solution)
    assert (search.result.status, search.result.values) == (Status.SATISFIED, seen[-1].values)
    with pytest.raises(RuntimeError, match="only once"):
        list(search)


def test_leaving_the_loop_ends_the_search_and_claims_no_proof():
    threads, search = set(threading.enumerate()), Solve(text=golomb(4).flatzinc())
    for _ in search:
        break
    assert search.result.status is Status.SATISFIED
    assert set(threading.enumerate()) <= threads


def test_ctrl_c():
    search, timer = Solve(text=ENDLESS), threading.Timer(0.1, os.kill, (os.getpid(), signal.SIGINT))
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            for count, _ in enumerate(search):
                if count == 0:
                    timer.start()
    finally:
        signal.signal(signal.SIGINT, previous)
    assert search.result.status is Status.SATISFIED


def test_several_solvers_at_once():
    with ThreadPoolExecutor(3) as pool:
        results = pool.map(lambda n: solve(text=golomb(n).flatzinc()), (5, 6, 7))
    assert [result.objective for result in results] == [11, 17, 25]


def test_a_thousand_solves_leave_memory_and_files_flat(tmp_path):
    text, process = golomb(5).flatzinc(), psutil.Process()

    def usage_after(solves):
        for _ in range(solves):
            solve(text=text, trace=tmp_path / "trace", time_limit=60_000)
        gc.collect()
        return process.memory_info().rss, process.num_fds()

    (memory, files), (later_memory, later_files) = usage_after(200), usage_after(1000)
    assert later_memory - memory < 8 << 20
    assert later_files <= files


def test_a_policy_of_ones_own_is_obeyed():
    rewards = []

    class Last:
        def __init__(self, arms):
            self.select = lambda: arms - 1

        def update(self, arm, reward):
            rewards.append(reward)

    result = solve(text=golomb(7).flatzinc(), bandit=Last, pool=["dom", "chs"], restart_scale=5)
    assert result.statistics["arm_chs_runs"] == len(rewards) + 1 > 2
    assert "arm_dom_runs" not in result.statistics
    with pytest.raises(ValueError, match="chose arm 8 of 8"):
        solve(text=TYPED, bandit=lambda arms: Last(arms + 1), as_published=True)


def test_cutoffs_of_ones_own_are_obeyed():
    result = solve(text=golomb(7).flatzinc(), heuristic="dom", restart=lambda: [3, 4.5])
    assert (result.objective, result.statistics["restarts"]) == (25, 2)
    with pytest.raises(ValueError, match="at least 1"):
        solve(text=TYPED, restart=lambda: [0])


@pytest.mark.parametrize(("regressor", "trees"), [(ExtraTreesRegressor, 3), (LinearRegression, 8)])
def test_a_regressor_of_ones_own_is_fitted(regressor, trees, tmp_path, monkeypatch):
    fits, fit = [], regressor.fit
    monkeypatch.setattr(regressor, "fit", lambda *given: fits.append(1) or fit(*given))
    own = regressor(trees) if trees == 3 else regressor()
    options = {"deep": "smallest", "deep_job": 200, "trace": tmp_path / "trace"}
    assert solve(text=golomb(7).flatzinc(), regressor=own, **options).objective == 25
    assert 0 < len(fits) == (tmp_path / "trace").read_text().count(f'"trees": {trees},')


def test_the_minizinc_package(minizinc_environment):
    from minizinc import Instance

    def instance(sense):
        made = Instance(fzn_solver.minizinc_solver())
        made.add_string(f'var 1..3: x; solve :: adaptive_search([x], "dom") {sense};')
        return made

    assert sorted(s.x for s in instance("satisfy").solve(all_solutions=True).solution) == [1, 2, 3]
    result = instance("maximize x").solve(intermediate_solutions=True, heuristic="lex", check=True)
    assert [solution.x for solution in result.solution] == [1, 2, 3]
