"""These need ortools, and do not skip without it. `make test` installs it."""

import os
import random
import re
import subprocess
import sys
from pathlib import Path

import pytest

from fzn_solver.bench.cpsat.flags import parameters, parse_flags
from fzn_solver.bench.inputs import cpsat
from fzn_solver.bench.journal import read_journal
from fzn_solver.bench.records import Goal
from fzn_solver.bench.running.transcript import Transcript
from tests.bench.support import BEST, fake_solver, write
from tests.support.commands import ROOT
from tests.support.networks import Network
from tests.support.random_constraints import SIGNATURES, random_arguments
from tests.support.solution_sets import STANDARD, names_in, solution_sets

PYTHON = os.environ.get(cpsat.PYTHON_VARIABLE) or str(ROOT / ".venv/ortools/bin/python")
BUILTINS = [name for name in SIGNATURES if not name.startswith("fzn_solver")]
GLOBALS = [
    "all_different([x, y, z, 1])",
    "circuit(at(-1, [w, x, y, z]))",
    "circuit(at(0, [x, y, z]))",
    "subcircuit(at(0, [x, y, z]))",
    "subcircuit(at(-1, [w, x, y, z]))",
    "cumulative([x, y, z], [d, 2, 1], [2, e, 2], 3)",
    "cumulative([x, y, 0], [1, 2, 2], [d, 1, 1], z)",
    "cumulative([s, t, x], [d, 2, 1], [1, 1, 2], 2)",
    "disjunctive([x, y, z], [d, 2, e])",
    "disjunctive([s, t, x], [d, 2, 1])",
    "disjunctive_strict([x, y, z], [d, 2, e])",
    "disjunctive_strict([s, t, x], [d, 2, 1])",
    "diffn([x, y], [z, 0], [d, 2], [e, 2])",
    "diffn_nonstrict([x, y], [z, 0], [d, 2], [e, 2])",
    "inverse(at(0, [w, x]), at(-1, [y, z]))",
    "regular([x, y, z], 2, 2, [|1, 2|0, 1|], 1, {2})",
    "table([x, y, z], [|0, 1, 2|-1, 1, 0|2, 2, 7|])",
    "table([p, q], [|true, false|false, false|])",
    "at(-1, [y, z, 1])[x] = w",
    "at(0, [p, q])[x]",
    "array2d(0..1, 0..2, [2, 0, 1, 1, 2, -1])[x, y] = z",
    "holds <-> all_different([x, y, z])",
    "p -> 2 * x + y <= z \\/ x in {-1, 2}",
    "max([x, y, z]) = min([w, d, 1])",
]


@pytest.fixture(autouse=True)
def ortools_python(monkeypatch):
    monkeypatch.setenv(cpsat.PYTHON_VARIABLE, PYTHON)


@pytest.fixture
def all_rows(tmp_path):
    """For each FlatZinc text, the output values of all its solutions."""

    def solve(texts):
        files = [write(tmp_path / f"{number}.fzn", text) for number, text in enumerate(texts)]
        batch = Path(__file__).with_name("cpsat_batch.py")
        subprocess.run([PYTHON, "-P", batch, cpsat.SCRIPT, *files], check=True, timeout=600)
        results = []
        for file in files:
            printed = Path(f"{file}.out").read_text()
            *solutions, ending = printed.split("----------\n")
            expected = "==========\n" if solutions else "=====UNSATISFIABLE=====\n"
            assert ending == expected, file.read_text()
            results.append({values_in(solution) for solution in solutions})
        return results

    return solve


def values_in(solution):
    text = re.sub(r"(?m)^\w+ = (array1d\(\S+)?", "", solution)
    return tuple(map(int, re.findall(r"-?\d+", text.replace("true", "1").replace("false", "0"))))


def network_with(name, seed):
    rng, network = random.Random(f"{name} {seed}"), Network()
    for _ in range(3):
        network.integer(rng.sample(range(-3, 5), 3))
    network.boolean()
    network.boolean()
    network.post(name, *random_arguments(rng, name, network.variables))
    network.show(network.variables)
    return network


def test_the_builtins_against_brute_force(all_rows):
    networks = [network_with(name, seed) for name in BUILTINS for seed in range(3)]
    found = all_rows(network.flatzinc() for network in networks)
    for network, rows in zip(networks, found, strict=True):
        assert rows == {tuple(row.values()) for row in network.brute_force()}, network.flatzinc()
    assert sum(map(bool, found)) > len(found) / 2


def test_the_globals_against_their_decompositions(all_rows, minizinc, tmp_path):
    solver = cpsat.find(tmp_path / "library").selector(tmp_path)
    constraints = [(names_in(text), text) for text in GLOBALS]
    found = solution_sets(minizinc, constraints, (), solver, all_rows)
    expected = solution_sets(minizinc, constraints, **STANDARD)
    for text, ours, theirs in zip(GLOBALS, found, expected, strict=True):
        assert isinstance(ours, set), ours
        assert ours == theirs != set(), text
    natives = set(
        re.findall(r"constraint cpsat_(\w+)", "".join(map(Path.read_text, tmp_path.glob("*.fzn"))))
    )
    assert len(natives) == 10, natives


@pytest.mark.parametrize("way", [[], ["--flatten-once"]], ids=["minizinc", "cached"])
def test_it_races_under_its_true_name(bench, tiny, way):
    too_many = write(tiny[0].with_name("many.dzn"), "need = 99;")
    done = bench(*tiny, too_many, *way, "-t", "1m", solvers=["cp-sat -f", "two=cp-sat -p 2"])
    assert done.code == 0, done.stdout + done.stderr
    columns = ("status", "objective", "objective_bound", "solution_check")
    assert [tuple(row[name] for name in columns) for row in done.rows] == [
        *[("unsat", "", "", "")] * 2,
        *[("optimal", "17", "17", "passed")] * 2,
    ]
    assert "(ortools package)" in done.rows[0]["command"]
    assert cpsat.FRONT_END_NOTE in done.stdout
    assert cpsat.WORKERS_NOTE in done.stdout
    first, *_ = read_journal(done.out).runs.values()
    assert first.statistics["translateTime"] > 0
    assert "ortools" not in sys.modules


def test_the_translation_is_not_charged():
    def after_translating(allowance):
        transcript = Transcript(10, allowance, goal=Goal.MINIMIZE)
        transcript.started -= 1000
        was_overdue = transcript.is_overdue(3)
        transcript.add({"type": "statistics", "statistics": {"translateTime": 1000}})
        transcript.add({"type": "solution", "output": {"dzn": "_objective = 4;"}})
        return was_overdue, transcript.objective

    assert after_translating(allowance=2000) == (False, 4)
    assert after_translating(allowance=0) == (True, None)


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        ("-t 10000", "max_time_in_seconds:6.0"),
        ("-t 130000 --translation-seconds 120", "max_time_in_seconds:10.0"),
        ("--search-seconds 7", "max_time_in_seconds:7.0"),
        ("-t 1000", "max_time_in_seconds:0"),
        ("", "search_branching:FIXED_SEARCH"),
        ("-f", "interleave_search:true"),
        ("-p 2", "num_workers:8"),
        ("-p 12", "num_workers:12"),
    ],
)
def test_the_search_that_flags_ask_for(flags, expected):
    given = parse_flags([*flags.split(), "model.fzn"])
    assert expected in parameters(given, optimises=True, has_search=False, elapsed=4).split()


def test_floats_cost_a_row_with_a_reason(bench, tmp_path):
    model = write(tmp_path / "m.mzn", "var 0.0..1.0: x; solve maximize x;")
    done = bench(model, "-t", "1m", solvers=["cp-sat"])
    assert (done.code, done.rows[0]["status"]) == (1, "error")
    assert "cannot translate floats" in done.rows[0]["note"]


def test_minizincs_own_comes_first(bench, tiny, tmp_path, monkeypatch):
    fake_solver(tmp_path / "solvers", "official", BEST, id="cp-sat")
    monkeypatch.setenv("MZN_SOLVER_PATH", str(tmp_path / "solvers"))
    assert cpsat.find(tmp_path / "library").name == "CP-SAT (ortools package)"
    monkeypatch.delenv(cpsat.PYTHON_VARIABLE)
    done = bench(*tiny, "--no-check", solvers=["cp-sat"])
    assert (done.rows[0]["command"], done.rows[0]["objective"]) == ("official", "17")
    assert cpsat.FRONT_END_NOTE not in done.stdout


@pytest.mark.parametrize(
    ("script", "message"),
    [(None, "not a program"), ("exit 1", "no ortools"), ("echo 9.8.1", "has ortools 9.8.1")],
)
def test_a_missing_ortools_gets_one_line(bench, tiny, tmp_path, monkeypatch, script, message):
    if script:
        write(tmp_path / "python", f"#!/bin/sh\n{script}\n").chmod(0o755)
    monkeypatch.setenv(cpsat.PYTHON_VARIABLE, str(tmp_path / "python"))
    done = bench(*tiny, solvers=["cp-sat"])
    assert (done.code, len(done.stderr.splitlines())) == (2, 1)
    assert message in done.stderr
