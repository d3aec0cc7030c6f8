import os
import pty
import re
import subprocess

import pytest

import fzn_solver
from fzn_solver.flatzinc.reader import read_model
from fzn_solver.options.plan import Stopping
from fzn_solver.solving.gap import Standing
from fzn_solver.solving.progress import Bounds, Table
from tests.support.commands import COMPLETE, SOLVER_COMMAND, TIMEOUT_SECONDS
from tests.support.puzzles import golomb, search
from tests.support.solving import solve


def counting(low, high, sense):
    """Its search meets every value, the worst first."""
    choice = "indomain_min" if sense == "maximize" else "indomain_max"
    annotation = f"int_search([x], input_order, {choice}, complete)"
    return f"var {low}..{high}: x :: output_var; solve :: {annotation} {sense} x;"


def ruler(marks):
    network = golomb(marks)
    network.annotations = [search(network.output_operands())]
    return network.flatzinc()


def model_of(text, objective_scale=None):
    model = read_model(text.encode())
    model.objective_scale = objective_scale
    return model


@pytest.mark.parametrize(
    ("text", "gap", "last"),
    [
        (counting(1, 110, "maximize"), {"relative_gap": 0.1}, 100),
        (counting(90, 200, "minimize"), {"relative_gap": 0.1}, 100),
        (counting(-110, 20, "minimize"), {"relative_gap": 0.1}, -100),
        (counting(1, 110, "maximize"), {"absolute_gap": 7.5}, 103),
        (counting(1, 110, "maximize"), {"absolute_gap": 20, "relative_gap": 0.1}, 90),
    ],
)
def test_a_gap_stops_at_the_first_solution_within_it_and_claims_nothing(text, gap, last):
    result = solve(text, **gap)
    assert (result.objectives[-1], result.is_exhausted) == (last, False)


def test_a_closed_gap_is_a_proof():
    result = solve(counting(0, 5, "minimize"), relative_gap=0.5)
    assert (result.objectives[-1], result.is_exhausted) == (0, True)


def test_a_gap_that_is_never_reached_leaves_the_search_as_it_was():
    plain, watched = solve(ruler(8)), solve(ruler(8), absolute_gap=0.5)
    assert watched.is_exhausted
    assert watched.statistics["failures"] == plain.statistics["failures"] > 400
    assert watched.rows == plain.rows


@pytest.mark.parametrize("settings", [{}, {"free_search": True}, {"threads": 2}], ids=str)
def test_the_optimum_lies_within_the_gap(settings):
    result = solve(ruler(11), relative_gap=0.9, **settings)
    objective, bound = result.statistics["objective"], result.statistics["objectiveBound"]
    assert not result.is_exhausted
    assert 0.1 * objective <= bound <= 72 <= objective == result.objectives[-1]


def test_an_absolute_gap_is_in_the_users_units():
    model, now = model_of(counting(0, 999, "minimize"), 100), Standing(250, 220, 1, 0, "")
    assert now.is_within_gap(Stopping(absolute_gap=0.3), model)
    assert not now.is_within_gap(Stopping(absolute_gap=0.29), model)


def test_a_gap_without_an_objective_is_warned_of():
    warnings = solve("solve satisfy;", relative_gap=0.1).warnings
    assert warnings == ["--relative-gap has no effect without an objective"]


def test_the_table():
    lines, model = [], model_of(counting(0, 999, "minimize"), 100)
    table = Table(lines.append)
    table.update(0.1, model, Standing(None, 100, 0, 0, ""))
    table.update(0.2, model, Standing(250, 100, 1, 1234, "greedy"))
    table.update(0.3, model, Standing(240, 100, 2, 1300, "lns"))
    table.end(2, model, Standing(240, 240, 2, 5000, "lns"), "proved optimal")
    assert [line.split() for line in lines] == [
        ["time", "objective", "bound", "gap", "failures", "found", "by"],
        ["0.1", "s", "-", "1", "-", "0"],
        ["0.2", "s", "2.5", "1", "60.00%", "1,234", "greedy"],
        ["2.0", "s", "2.4", "2.4", "0.00%", "5,000", "lns"],
        ["2.0", "s", "proved", "optimal"],
    ]


@pytest.mark.parametrize(("has_news", "most"), [(True, 70), (False, 25)])
def test_an_hour_takes_few_rows(has_news, most):
    lines, model = [], model_of(counting(0, 99_999, "maximize"))
    table = Table(lines.append)
    for tick in range(1, 36_000):
        count = tick if has_news else 1
        table.update(tick / 10, model, Standing(count, 99_999, count, tick, "model"))
    assert 10 < len(lines) < most


def test_a_quick_solve_is_quiet_and_a_slow_load_is_mentioned_once():
    lines = []
    table = Table(lines.append, quiet_seconds=1)
    table.wait(0.5)
    table.end(0.9, model_of("solve satisfy;"), Standing(None, None, 1, 0, "vsids"), "solved")
    assert lines == []
    table.wait(1)
    table.wait(2)
    assert len(lines) == 1


def test_bounds_are_published_when_they_move():
    blocks, model = [], model_of(counting(0, 999, "minimize"), 10)
    bounds = Bounds(blocks.append)
    for seconds, objective, bound in [(1, None, 5), (2, None, 5), (3, 90, 5), (3.1, 80, 5)]:
        bounds.update(seconds, model, Standing(objective, bound, 0, 0, ""))
    assert blocks == [{"objectiveBound": 0.5}, {"objective": 9, "objectiveBound": 0.5}]


@pytest.mark.parametrize(
    ("text", "flags", "ending"),
    [
        (counting(1, 9, "maximize"), [], "proved optimal"),
        (counting(1, 9, "maximize"), ["--absolute-gap", "2"], "stopped within the gap"),
        (ruler(8), ["--fail-limit", "20"], "stopped; a better solution may exist"),
        ("var 1..2: x :: output_var; solve satisfy;", ["-a"], "found every solution"),
        ("constraint int_lt(1, 1); solve satisfy;", [], "proved that there is no solution"),
    ],
    ids=range(5),
)
def test_verbose_ends_with_the_outcome(run_fzn, text, flags, ending):
    assert ending in run_fzn(text, "-v", *flags).stderr.splitlines()[-1]


def test_a_terminal_sees_progress_unasked(tmp_path):
    (tmp_path / "ruler.fzn").write_text(ruler(14))
    screen, terminal = pty.openpty()
    command = [*SOLVER_COMMAND, "-t", "50s", tmp_path / "ruler.fzn"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=terminal) as process:
        os.close(terminal)
        with open(screen) as lines:
            row = next(line for line in lines if "%" in line)
            process.terminate()
            output = process.communicate(timeout=TIMEOUT_SECONDS)[0]
    assert re.fullmatch(r" +[\d.]+ s +\d+ +\d+ +[\d.]+% +[\d,]+  model\n", row)
    assert b"%" not in output


def test_minizinc_passes_a_bound_on_while_the_solve_runs(tmp_path, minizinc_environment):
    (tmp_path / "ruler.mzn").write_text("""
        array[1..14] of var 0..200: x;
        constraint forall(i, j, k, l in 1..14 where i < j /\\ k < l /\\ i < k)(
            x[j] - x[i] != x[l] - x[k]) /\\ forall(i in 2..14)(x[i - 1] < x[i]);
        solve minimize x[14];
    """)
    flags = ["--solver", "fzn-solver", "-s", "--json-stream", "-t", "50000"]
    command = ["minizinc", *flags, tmp_path / "ruler.mzn"]
    pipes = {"stdout": subprocess.PIPE, "text": True, "env": minizinc_environment}
    with subprocess.Popen(command, **pipes) as process:
        block = next(line for line in process.stdout if "objectiveBound" in line)
        is_running = process.poll() is None
        process.terminate()
        process.communicate(timeout=TIMEOUT_SECONDS)
    assert is_running
    assert '"statistics"' in block
    assert "solveTime" not in block


def test_the_gaps_through_minizinc(minizinc):
    model = "var 1..110: x; solve :: int_search([x], input_order, indomain_min) maximize x;"
    near, whole = minizinc(model, "--relative-gap", "10%"), minizinc(model, "--absolute-gap", "0")
    assert (near.values("x"), near.status) == ([100], None)
    assert (whole.values("x"), whole.status) == ([110], COMPLETE)


def test_the_api_stops_at_a_gap_and_shows_the_table(capfd):
    text = counting(1, 110, "maximize")
    result = fzn_solver.solve(text=text, relative_gap="10%", time_limit="1m", verbose=True)
    assert (result.objective, result.status) == (100, fzn_solver.Status.SATISFIED)
    assert "stopped within the gap" in capfd.readouterr().err
