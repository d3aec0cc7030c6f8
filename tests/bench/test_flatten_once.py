import json
import os
import shutil
import threading

import pytest

from fzn_solver.bench.inputs import configurations
from fzn_solver.bench.inputs.flags import split_flags
from fzn_solver.bench.inputs.problems import find_problems
from fzn_solver.bench.journal import open_journal
from fzn_solver.bench.records import Settings
from fzn_solver.bench.running import flat_cache
from fzn_solver.bench.running.flat_cache import Flattening
from fzn_solver.bench.running.objective import expose_objective
from tests.bench.support import (
    BEST,
    POOR,
    eventually,
    fake_processes,
    fake_solver,
    lines_of,
    write,
)
from tests.bench.test_checking import PARTLY_SHOWN, RICH

SETTINGS = Settings(1000, None, "2.6.4", flatten_once=True)


def test_real_solvers_give_checked_answers(bench, tmp_path):
    texts = {
        "constant": "var 1..3: x; solve minimize 4;",
        "element": "array[1..2] of var 1..3: x; constraint x[1] < x[2];"
        "solve :: int_search(x, input_order, indomain_min) maximize x[1];",
        "partly": PARTLY_SHOWN,
        "rich": RICH,
        "satisfy": "var 1..3: x; constraint x > 1;",
        "unsat": "var 1..3: x; constraint x > 3;",
    }
    models = [write(tmp_path / "m" / f"{name}.mzn", text) for name, text in texts.items()]
    done = bench(*models, "--flatten-once", solvers=["ours=fzn-solver --nogoods none"])
    assert [(row["status"], row["objective"], row["solution_check"]) for row in done.rows] == [
        *(("optimal", objective, "passed") for objective in ("4", "2", "11", "11")),
        ("sat", "", "passed"),
        ("unsat", "", ""),
    ]
    with open_journal(done.out) as journal:
        assert [value for _, value in journal.runs["m/element", "ours", 1].progress] == [1, 2]


def test_flatzinc_is_made_once_and_a_solution_checked_once(bench, tiny, tmp_path):
    log = tmp_path / "log"
    solvers = [fake_solver(tmp_path, name, f"log:{log}", POOR, BEST) for name in "ab"]
    arguments = [*tiny, "--flatten-once", "--cache", tmp_path / "cache", "--seeds", 2]
    done = bench(*arguments, solvers=solvers)
    assert [(row["objective"], row["solution_check"]) for row in done.rows] == [
        ("17", "passed")
    ] * 4
    assert "Checking 1/1" in done.stderr
    (flatzinc,) = (tmp_path / "cache").glob("*/*.fzn")
    assert {line.split()[-1] for line in lines_of(log)} == {str(flatzinc)}

    made = flatzinc.stat().st_mtime_ns
    more = bench(*arguments, "--seeds", 3, solvers=solvers)
    assert [row["solution_check"] for row in more.rows] == ["passed"] * 6
    assert (flatzinc.stat().st_mtime_ns, "Checking" in more.stderr) == (made, False)

    refused = bench(*tiny, solvers=solvers)
    assert refused.code == 2
    assert "after flattening (--flatten-once)" in refused.stderr


def test_failures_cost_only_their_rows(bench, tiny, tmp_path):
    scripts = {
        "crashing": [BEST, "crash"],
        "forking": ["fork", BEST, "optimal"],
        "garbling": ["solution:3:4:]"],
        "greedy": ["allocate:400", "sleep:60"],
        "hanging": ["deaf", POOR, "sleep:60"],
        "lying": ["solution:1:1:5"],
    }
    solvers = [fake_solver(tmp_path, name, *steps) for name, steps in scripts.items()]
    bad = write(tiny[0].with_name("typo.dzn"), "need = ;")
    limits = ["-t", "2s", "--memory-limit", "300MB"]
    done = bench(*tiny, bad, "--flatten-once", *limits, solvers=solvers)
    assert [(row["status"], row["solution_check"]) for row in done.rows] == [
        ("error", ""),
        ("optimal", "passed"),
        ("error", ""),
        ("memout", ""),
        ("sat", "passed"),
        ("sat", "wrong"),
        *[("error", "")] * 6,
    ]
    assert done.rows[0]["note"].startswith("the solver failed (Killed")
    assert "syntax error" in done.rows[-1]["note"]
    assert eventually(lambda: not fake_processes(tmp_path))


def test_what_the_cache_tells_apart(tiny, tmp_path):
    library = write(tmp_path / "library/ours.mzn").parent
    extra = write(tmp_path / "extra.mzn")

    def key(flags=(), settings=SETTINGS, name="s", **fields):
        solver = fake_solver(tmp_path, name, **{"mznlib": str(library), **fields})
        configuration = configurations.from_file(solver)
        return Flattening(*find_problems(tiny), configuration, flags, settings, None).key

    keys = [key(), key(["-O2"]), key(settings=Settings(1000, None, "2.9.0")), key(inputType="JSON")]
    copy = shutil.copytree(library, tmp_path / "copy")
    assert key(name="other", mznlib=str(copy), settings=Settings(5, 9, "2.6.4")) == keys[0]
    keys.append(key([str(extra)]))
    for file in (extra, *tiny, library / "ours.mzn"):
        write(file, file.read_text() + "% edited\n")
        keys.append(key([str(extra)]))
    assert len(set(keys)) == len(keys)


def test_a_damaged_entry_is_made_again(tiny, tmp_path):
    configuration = configurations.from_file(fake_solver(tmp_path, "s"))
    job = Flattening(*find_problems(tiny), configuration, (), SETTINGS, tmp_path / "cache")
    _, flat = job.perform(threading.Event())
    os.truncate(flat.flatzinc, 5)
    assert "minimize" in job.perform(threading.Event())[1].flatzinc.read_text()


def test_trimming_takes_only_old_entries(tmp_path, monkeypatch):
    monkeypatch.setattr(flat_cache, "MOST_BYTES", 5)
    names = [*(f"flat-{digit * 32}" for digit in "012"), "flat-white"]
    for name, is_old in zip(names, (True, False, False, True), strict=True):
        write(tmp_path / name / "model.fzn", "1234")
        if is_old:
            os.utime(tmp_path / name, (0, 0))
    flat_cache.trim(tmp_path)
    assert sorted(os.listdir(tmp_path)) == names[1:]


def test_flags_go_to_the_solver_or_to_the_compiler(tmp_path):
    extra = [["--level", "", "int", "0"], ["--quick", "", "bool", "false"]]
    configuration = configurations.from_file(fake_solver(tmp_path, "s", extraFlags=extra))
    words = ["--quick", "-O2", "--level", "3", "--free-search", "-p", "2", "-D", "n=3", "-s"]
    assert split_flags(words, configuration) == (
        ("-O2", "-D", "n=3"),
        ("--quick", "--level", "3", "-f"),
    )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--cache", "here"], "--cache needs --flatten-once"),
        (["--flatten-once", "--solver", "gecode --fzn-flags -x"], "--fzn-flags needs MiniZinc"),
    ],
)
def test_refusals(bench, tiny, arguments, message):
    done = bench(*tiny, *arguments)
    assert (done.code, done.out.exists()) == (2, False)
    assert message in done.stderr


@pytest.mark.parametrize(
    ("before", "after"), [([], ["x"]), (["xs"], ["x", "xs"]), (["y", "x"], ["y", "x"])]
)
def test_the_objective_is_made_an_output_of_json_flatzinc(tmp_path, before, after):
    solve = '"solve": { "method" : "maximize", "objective" : "x", "ann" : ["fzn_solver_x"] }'
    path = write(tmp_path / "m.fzn", f'{{\n  "output": {json.dumps(before)},\n  {solve}\n}}')
    assert expose_objective(path) == ("x", before != after)
    assert json.loads(path.read_text())["output"] == after


def test_an_enum_with_a_constructor_is_printed(bench, tmp_path):
    text = "int: n = 3; enum E = Item(1..n); array[1..2] of var E: x; constraint x[1] < x[2];"
    done = bench(write(tmp_path / "m.mzn", text), "--flatten-once", solvers=["ours=fzn-solver"])
    assert [row["status"] for row in done.rows] == ["sat"]


def test_a_solver_that_takes_no_time_limit_is_told_when_to_stop(bench, tiny, tmp_path):
    steps = (BEST, "await_interrupt", "stat:objectiveBound:12", "crash")
    solver = fake_solver(tmp_path, "untimed", *steps, stdFlags=["-a", "-s"])
    (row,) = bench(*tiny, "--flatten-once", "--no-check", "-t", "3s", solvers=[solver]).rows
    assert (row["status"], row["objective"], row["objective_bound"]) == ("sat", "17", "12")
