import json
import os
import signal
import subprocess

import pytest

from tests.bench.support import (
    BENCH_COMMAND,
    BEST,
    POOR,
    eventually,
    fake_processes,
    fake_solver,
    lines_of,
    write,
)


def test_the_default_pair_needs_no_registration(bench, tiny):
    nine = write(tiny[0].with_name("nine.json"), '{"need": 9}')
    too_many = write(tiny[0].with_name("many.dzn"), "need = 99;")
    done = bench(*tiny, nine, too_many, "--jobs", 2)
    assert done.code == 0, done.stdout + done.stderr
    columns = ("instance", "solver", "status", "objective", "solution_check", "proof_check")
    assert [tuple(row[name] for name in columns) for row in done.rows] == [
        (f"tiny/model:{data}", solver, *answer, "passed")
        for data, answer in (
            ("many.dzn", ("unsat", "", "")),
            ("nine.json", ("optimal", "23", "passed")),
            ("seven.dzn", ("optimal", "17", "passed")),
        )
        for solver in ("fzn-solver", "gecode")
    ]
    assert done.by_solver["fzn-solver"]["command"] == "fzn-solver -f"
    assert "fzn-solver (-f) against gecode" in done.stdout
    assert "<svg" in (done.out / "cactus.svg").read_text()


def test_wrong_solvers_are_caught(bench, tiny, tmp_path):
    scripts = {
        "honest": [BEST, "optimal"],
        "infeasible": ["solution:1:1:5", "optimal"],
        "boastful": ["solution:7:0:17"],
        "hasty": [POOR, "optimal"],
        "gloomy": ["unsat"],
        "crashing": ["crash"],
    }
    done = bench(*tiny, solvers=[fake_solver(tmp_path, n, *s) for n, s in scripts.items()])
    assert done.code == 1
    verdicts = {n: (row["solution_check"], row["proof_check"]) for n, row in done.by_solver.items()}
    assert verdicts == {
        "honest": ("passed", "unchecked"),
        "infeasible": ("wrong", "wrong"),
        "boastful": ("wrong", ""),
        "hasty": ("passed", "wrong"),
        "gloomy": ("", "wrong"),
        "crashing": ("", ""),
    }
    lines = [line.split() for line in done.stdout.splitlines()]
    assert [words[0] for words in lines[:4]] == ["WRONG:"] * 4
    points = {words[0]: words[4] for words in lines if len(words) == 8 and words[0] in scripts}
    assert points == dict.fromkeys(scripts, "0.00") | {"honest": "5.00"}
    assert "every run of 'crashing' ended in an error" in done.stderr
    page = (done.out / "report.html").read_text()
    assert page.index("claims that 21 is optimal, but honest found 17") < page.index("Overall")


def test_solvers_join_a_folder_and_checks_come_later(bench, tiny, tmp_path):
    log = tmp_path / "log"
    flag = ["--level", "How hard to try", "int", "0"]
    fake = fake_solver(tmp_path, "fake", f"log:{log}", BEST, extraFlags=[flag])
    solvers = [f"a={fake} --level 1", f"b={fake} --level 2"]

    def calls():
        logged = [line.split() for line in lines_of(log)]
        return [
            (words[words.index("--level") + 1], words[words.index("-r") + 1]) for words in logged
        ]

    first = bench(*tiny, "--seeds", 2, "--no-check", solvers=solvers)
    assert calls() == [("1", "1"), ("2", "1"), ("2", "2"), ("1", "2")]
    assert {row["solution_check"] for row in first.rows} == {"unchecked"}
    assert "Not checked: 4 solutions" in first.stdout

    changed = bench(*tiny, solvers=[f"a={fake} --level 3"])
    assert (changed.code, changed.rows) == (2, first.rows)
    assert "--discard a" in changed.stderr

    joined = bench(*tiny, solvers=[f"c={fake} --level 3", solvers[0]])
    assert calls()[4:] == [("3", "1")]
    assert [row["wall_seconds"] for row in joined.rows[:4]] == [
        row["wall_seconds"] for row in first.rows
    ]
    assert joined.rows[0]["solution_check"] == "passed"
    assert "c (--level 3) against b (--level 2)" in joined.stdout


@pytest.mark.parametrize(("number", "code"), [(signal.SIGINT, 130), (signal.SIGKILL, -9)])
@pytest.mark.parametrize("way", [[], ["--flatten-once"]], ids=["minizinc", "cached"])
def test_the_same_command_resumes(bench, tiny, tmp_path, number, code, way):
    log = tmp_path / "log"
    fake = fake_solver(tmp_path, "fake", f"log:{log}", f"stall_at:{log}:2", BEST, "optimal")
    arguments = [*tiny, "--seeds", "3", "--no-check", "--time-limit", "1m", "--solver", fake]
    arguments += way
    with subprocess.Popen(
        [*BENCH_COMMAND, *arguments, "--out", tmp_path / "out"],
        stderr=subprocess.PIPE,
        text=True,
        env={**os.environ, "TMPDIR": str(tmp_path)},
        start_new_session=True,
    ) as process:
        assert eventually(lambda: len(lines_of(log)) == 2)
        os.killpg(process.pid, number)
        assert "Traceback" not in process.communicate(timeout=20)[1]
    assert process.returncode == code
    assert eventually(lambda: not fake_processes(tmp_path), seconds=5)

    done = bench(*arguments)
    assert [(row["seed"], row["status"]) for row in done.rows] == [(n, "optimal") for n in "123"]
    assert len(lines_of(log)) == 4


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["gone.mzn"], "no such file or folder: gone.mzn"),
        (["--solver", "nonesuch"], "no solver 'nonesuch'"),
        (["--solver", "gone.msc"], "no such solver configuration"),
        (["--solver", "lost.msc"], "program ./lost is missing"),
        (["--solver", "gecode --nonsense"], "--nonsense"),
        (["--solver", "gecode", "--solver", "gecode"], "two solvers are labelled"),
        (["--jobs", "2", "--scheduler", "inproc://unused"], "--jobs is for this machine"),
    ],
)
def test_bad_input_gets_one_line_before_any_run(
    bench, tiny, tmp_path, monkeypatch, arguments, message
):
    monkeypatch.chdir(tmp_path)
    lost = {"id": "lost", "name": "Lost", "version": "1", "executable": "./lost"}
    write(tmp_path / "lost.msc", json.dumps(lost))
    done = bench(*tiny, *arguments)
    assert (done.code, len(done.stderr.splitlines())) == (2, 1)
    assert message in done.stderr
    assert not done.out.exists()


def test_a_missing_minizinc_gets_one_line(tiny, tmp_path):
    done = subprocess.run(
        [*BENCH_COMMAND, *tiny, "--out", tmp_path / "out"],
        env={**os.environ, "PATH": str(tmp_path)},
        capture_output=True,
        text=True,
    )
    assert (done.returncode, len(done.stderr.splitlines())) == (2, 1)
    assert "MiniZinc was not found" in done.stderr


def test_ignoring_a_symmetry_breaking_constraint_condemns_nobody(bench, tiny, tmp_path):
    write(tiny[0], tiny[0].read_text() + "constraint symmetry_breaking_constraint(x > y);")
    loose = fake_solver(tmp_path, "loose", BEST, "optimal")
    done = bench(*tiny, solvers=[loose, "gecode"])
    assert done.code == 0, done.stdout
    assert [(row["objective"], row["closed"]) for row in done.rows] == [("18", "1"), ("17", "1")]
    assert "symmetry-breaking" in done.by_solver["loose"]["note"]
