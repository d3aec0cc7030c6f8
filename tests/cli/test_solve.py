"""The process as MiniZinc sees it: output, exit status, time limits and signals."""

import re
import signal
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import pytest

COMMAND = [sys.executable, "-m", "fzn_solver"]
SCRIPTED = [sys.executable, str(Path(__file__).with_name("scripted_solver.py"))]
PATIENCE_SECONDS = 20

IN_ORDER = "var 1..3: x :: output_var; solve :: int_search([x],input_order,indomain_min,complete)"
SATISFY = f"{IN_ORDER} satisfy;"
MAXIMIZE = f"{IN_ORDER} maximize x;"
ENDLESS = "array [1..60] of var 0..9: xs :: output_array([1..60]); solve satisfy;"


def solutions(*values):
    return "".join(f"x = {value};\n----------\n" for value in values)


def run(text, *flags, command=COMMAND):
    return subprocess.run(
        [*command, *flags, "-"],
        input=text,
        capture_output=True,
        text=True,
        timeout=PATIENCE_SECONDS,
    )


@contextmanager
def running(text, *flags, command=COMMAND):
    """Without a text, standard input stays open and the solver waits on it."""
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen([*command, *flags, "-"], text=True, **pipes) as process:
        try:
            if text:
                process.stdin.write(text)
                process.stdin.close()
            yield process
        finally:
            process.kill()


@pytest.mark.parametrize(
    ("text", "flags", "output"),
    [
        (SATISFY, "", solutions(1)),
        (SATISFY, "-i", solutions(1)),
        (SATISFY, "-a -n 2", solutions(1, 2)),
        (SATISFY, "-a", solutions(1, 2, 3) + "==========\n"),
        (MAXIMIZE, "", solutions(3) + "==========\n"),
        (MAXIMIZE, "-i --no-presolve", solutions(1, 2, 3) + "==========\n"),
        (MAXIMIZE, "-a --no-presolve", solutions(1, 2, 3) + "==========\n"),
        ("var 1..2: x = 3; solve satisfy;", "", "=====UNSATISFIABLE=====\n"),
        (SATISFY, "-t -5", "=====UNKNOWN=====\n"),
        (SATISFY, f"-t {2**63}", solutions(1)),
    ],
)
def test_what_is_printed(text, flags, output):
    result = run(text, *flags.split())
    assert (result.stdout, result.stderr, result.returncode) == (output, "", 0)


def test_statistics_go_to_stdout_and_the_log_to_stderr():
    result = run(MAXIMIZE, "-s", "-v")
    statistics = dict(re.findall(r"^%%%mzn-stat: (\w+)=(.*)$", result.stdout, re.MULTILINE))
    assert {"initTime", "solveTime", "peakMem", "nodes", "failures"} <= statistics.keys()
    assert float(statistics["objective"]) == 3
    assert result.stdout.endswith("%%%mzn-stat-end\n")
    assert "read 1 variables" in result.stderr


def test_bad_input_is_one_line_with_its_place(tmp_path):
    path = tmp_path / "bad.fzn"
    path.write_text("var 1..3: x;\nconstraint int_le(x, y);\nsolve satisfy;")
    result = subprocess.run([*COMMAND, path], capture_output=True, text=True)
    assert result.stderr == f"{path}:2:22: error: 'y' is not declared\n"
    assert (result.stdout, result.returncode) == ("", 1)


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ("overflow", "<stdin>:7: error: int_times overflows"),
        ("exhaust-memory", "out of memory"),
        ("fail-import", "error: a module did not load, for want of memory"),
        ("crash", "internal error: KeyError('slip')"),
    ],
)
def test_a_late_error_still_prints_the_best_solution(fault, message):
    result = run(MAXIMIZE, fault, command=SCRIPTED)
    assert (result.stdout, result.returncode) == (solutions(2), 1)
    assert message in result.stderr
    assert "Traceback" not in result.stderr


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
@pytest.mark.parametrize(("flags", "values"), [([], [2]), (["-i"], [1, 2])])
def test_a_signal_ends_a_solver_that_does_not_stop(number, flags, values):
    with running(MAXIMIZE, "hang", *flags, command=SCRIPTED) as process:
        assert "hanging" in process.stderr.readline()
        signalled = time.monotonic()
        process.send_signal(number)
        assert process.wait(PATIENCE_SECONDS) == 0
        # About 0.09 s, but test machines are busy.
        assert time.monotonic() - signalled < 1
        assert process.stdout.read() == solutions(*values)


def test_the_time_limit_holds_while_waiting_for_input():
    with running("", "-t", "300", "-s") as process:
        assert process.wait(PATIENCE_SECONDS) == 0
        assert process.stdout.read().startswith("=====UNKNOWN=====\n%%%mzn-stat: initTime=")


def test_a_slow_reader_gets_whole_solutions():
    with running(ENDLESS, "-a") as process:
        first_line = process.stdout.readline()
        time.sleep(0.2)
        process.send_signal(signal.SIGTERM)
        time.sleep(0.2)
        output = first_line + process.stdout.read()
        assert process.wait(PATIENCE_SECONDS) == 0
    assert re.fullmatch(r"(xs = array1d\(1\.\.60, \[[\d, ]+\]\);\n-{10}\n)+", output)


def test_a_signal_ends_a_solver_whose_output_nobody_reads():
    one_solution_fills_the_pipe = ENDLESS.replace("60", "100000").replace("0..9", "1..1")
    with running(one_solution_fills_the_pipe) as process:
        process.stdout.read(1)
        process.send_signal(signal.SIGINT)
        assert process.wait(PATIENCE_SECONDS) == 1


def test_a_closed_pipe_ends_quietly():
    with running(ENDLESS, "-a") as process:
        process.stdout.readline()
        process.stdout.close()
        assert process.wait(PATIENCE_SECONDS) == 0
        assert process.stderr.read() == ""


def test_a_solve_imports_nothing_slow():
    result = run(SATISFY, command=[sys.executable, "-X", "importtime", "-m", "fzn_solver"])
    # Whatever the environment's own start-up hooks import comes before `site` is reported.
    ours = result.stderr.partition("| site\n")[2]
    imported = {line.rpartition("|")[2].strip() for line in ours.splitlines()}
    slow = {"argparse", "dataclasses", "json", "lark", "logging", "numpy", "pathlib", "subprocess"}
    assert "fzn_solver.solving.solver" in imported
    assert imported & slow == set()
