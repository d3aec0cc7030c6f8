from dataclasses import replace

import pytest

from fzn_solver.bench.errors import BenchError
from fzn_solver.bench.journal import FILE_NAME, open_journal
from fzn_solver.bench.records import Check, Competitor, Settings, Verdict
from tests.bench.support import instance, run, write

SETTINGS = Settings(1000, None, "2.6.4")
SOLVER = Competitor("a", "A", "1.0", ("-f",), "build")
RUN = run("a", "optimal", 2**62 + 1)


@pytest.fixture
def folder(tmp_path):
    with open_journal(tmp_path) as journal:
        journal.admit(SETTINGS, [instance(known="sat")], [SOLVER])
        journal.add_run(RUN)
        journal.add_check(Check(RUN.key, Verdict.PASSED))
    return tmp_path


def test_a_write_cut_short_loses_only_itself(folder):
    with (folder / FILE_NAME).open("a") as file:
        file.write('{"kind": "run", "ke')
    later = run("a", "unknown", seed=2)
    with open_journal(folder) as journal:
        journal.add_run(later)
    with open_journal(folder) as journal:
        assert list(journal.runs.values()) == [RUN, later]


@pytest.mark.parametrize(
    ("settings", "problem", "solver", "message"),
    [
        (replace(SETTINGS, time_limit_ms=2000), instance(), SOLVER, "a 1s limit"),
        (replace(SETTINGS, memory_limit_mb=99), instance(), SOLVER, "no memory limit"),
        (replace(SETTINGS, minizinc_version="2.9.0"), instance(), SOLVER, "MiniZinc 2.6.4"),
        (SETTINGS, replace(instance(), digest="edited"), SOLVER, "files of i differ"),
        (SETTINGS, instance(), replace(SOLVER, flags=()), "other flags"),
        (SETTINGS, instance(), replace(SOLVER, build="new"), "another build"),
    ],
)
def test_unlike_results_are_refused(folder, settings, problem, solver, message):
    before = (folder / FILE_NAME).read_bytes()
    with open_journal(folder) as journal, pytest.raises(BenchError, match=message):
        journal.admit(settings, [problem], [solver])
    assert (folder / FILE_NAME).read_bytes() == before


def test_discarding_makes_room_for_a_new_build(folder):
    with open_journal(folder) as journal:
        journal.admit(SETTINGS, [instance()], [replace(SOLVER, build="new")], discarded=["a"])
        assert not journal.runs
        journal.add_run(RUN)
    with open_journal(folder) as journal:
        assert journal.competitors["a"].build == "new"
        assert journal.instances["i"].known == "sat"
        assert not journal.checks


def test_one_benchmark_at_a_time(folder):
    with open_journal(folder), pytest.raises(BenchError, match="another benchmark"):
        open_journal(folder).__enter__()


@pytest.mark.parametrize(
    ("name", "message"), [(FILE_NAME, "line 1 .* is damaged"), ("results.csv", "another --out")]
)
def test_other_files_are_left_alone(tmp_path, name, message):
    path = write(tmp_path / name, "precious\n")
    with pytest.raises(BenchError, match=message):
        open_journal(tmp_path).__enter__()
    assert path.read_text() == "precious\n"
