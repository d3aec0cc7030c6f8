import shutil
from dataclasses import replace

import pytest

from fzn_solver.bench.analysis.judging import Row
from fzn_solver.bench.analysis.shortening import shortened
from fzn_solver.bench.journal import FILE_NAME, open_journal, read_journal
from fzn_solver.bench.records import Check, Competitor, Settings, Verdict
from fzn_solver.cli import bench as command
from tests.bench.support import BEST, fake_solver, instance, read_results, run, write
from tests.bench.test_release_folder import RELEASE


def timed(label, status, points, seconds, **fields):
    """A run that printed these pairs of a time and an objective."""
    return replace(
        run(label, status, points[-1][1], seconds),
        progress=tuple(points),
        first_seconds=points[0][0],
        best_seconds=points[-1][0],
        solution=f"_objective = {points[-1][1]};",
        **fields,
    )


HARE = timed("hare", "sat", [(1, 30), (8, 20)], 30.1, statistics={"objectiveBound": 9, "nodes": 5})
TORTOISE = timed("tortoise", "optimal", [(3, 40), (15, 10)], 21, proof_seconds=19)


def folder_of(path, runs, settings=Settings(30_000, None, "2.6.4")):  # noqa: B008
    with open_journal(path) as journal:
        names = dict.fromkeys(each.key.instance for each in runs)
        labels = dict.fromkeys(each.key.label for each in runs)
        competitors = [Competitor(label, label, "1", (), "build") for label in labels]
        journal.admit(settings, map(instance, names), competitors)
        for each in runs:
            journal.add_run(each)
            journal.add_check(Check(each.key, Verdict.PASSED))
    return path


@pytest.fixture
def redraw(capfd):
    def call(*arguments):
        code = command.main(["--redraw", *map(str, arguments)])
        return code, *capfd.readouterr()

    return call


@pytest.mark.parametrize(
    ("limit", "expected"),
    [
        (2, ("unknown", None, None, None)),
        (3, ("sat", 40, "unchecked", None)),
        (16, ("sat", 10, "passed", None)),
        (20, ("optimal", 10, "passed", "passed")),
        (25, ("optimal", 10, "passed", "passed")),
    ],
)
def test_a_run_as_of_each_moment(limit, expected):
    row = shortened(Row(instance(), TORTOISE, Verdict.PASSED, Verdict.PASSED), limit)
    assert (row.run.status, row.run.objective, row.solution_check, row.proof_check) == expected
    assert row.run.wall_seconds == min(limit, 21)


def test_answers_without_an_objective():
    found = replace(run("a", "sat", seconds=6, goal="sat"), solution="x = 1;", best_seconds=5)
    rows = [Row(instance(), each) for each in (found, run("a", "unsat", seconds=6))]
    closed = [[shortened(row, limit).closed for row in rows] for limit in (4, 5, 6)]
    assert closed == [[False, False], [True, False], [True, True]]


def test_a_wrong_run_gains_nothing_from_a_shorter_limit():
    assert not shortened(Row(instance(), HARE, Verdict.WRONG), 2).solved


def test_a_shorter_limit_changes_the_winner_and_leaves_the_folder_alone(tmp_path, redraw):
    folder = folder_of(tmp_path / "race", [HARE, TORTOISE])

    def winner(summary):
        lines = [line.split() for line in summary.splitlines()]
        return next(words[0] for words in lines if words[4:5] == ["1.00"])

    assert winner(redraw(folder)[1]) == "tortoise"
    before = {path: path.read_bytes() for path in folder.iterdir()}
    code, summary, _ = redraw(folder, "-t", "10s")
    assert (code, winner(summary)) == (0, "hare")
    assert "10s for each run with flattening, read from runs of 30s" in summary
    assert "Bound gap" not in summary
    assert before == {path: path.read_bytes() for path in before}
    columns = ("objective", "gap", "objective_bound", "nodes", "time_limit_seconds")
    assert [[row[name] for name in columns] for row in read_results(folder / "at-10s")] == [
        ["20", "0.5", "", "", "10.0"],
        ["40", "0.75", "", "", "10.0"],
    ]


def test_it_repeats_a_benchmark_without_its_files(bench, tiny, tmp_path, redraw):
    done = bench(*tiny, "--no-check", solvers=[fake_solver(tmp_path, "a", BEST, "optimal")])
    (recorded,) = read_journal(done.out).runs.values()
    assert recorded.best_seconds <= recorded.proof_seconds <= recorded.wall_seconds
    shutil.rmtree(tiny[0].parent)
    assert redraw(done.out)[:2] == (0, done.stdout)
    assert read_results(done.out) == done.rows


def test_a_folder_of_the_release(tmp_path, redraw):
    before = read_results(RELEASE)
    assert redraw(RELEASE, "--out", tmp_path)[0] == 1
    rows = read_results(tmp_path)
    assert [{name: row[name] for name in before[0]} for row in rows] == before


def test_a_benchmark_that_is_still_running(tmp_path, redraw):
    folder = folder_of(tmp_path, [HARE, TORTOISE, run("hare", "unknown", name="j")])
    with open_journal(folder), (folder / FILE_NAME).open("a") as file:
        print('{"kind": "run", "ke', end="", file=file, flush=True)
        code, summary, warnings = redraw(folder)
    assert (code, summary[:10]) == (0, "1 instance")
    assert "left out for lack of some runs: 1 instance" in warnings
    assert (folder / FILE_NAME).read_text().endswith('"ke')
    assert redraw(folder, "--solver", "hare")[1].startswith("2 instances")


def test_a_stream_is_drawn_without_its_warm_up(tmp_path, redraw):
    runs = [run("learner", "unsat", name=name) for name in "ijk"]
    folder = folder_of(tmp_path, [*runs, *(run("plain", "unsat", name=name) for name in "jk")])
    assert redraw(folder, "--stream", "families")[0] == 2
    code, summary, warnings = redraw(folder, "--stream", "families", "--warm-up", 1)
    assert (code, summary[:11], warnings) == (0, "2 instances", "")
    assert "Closed so far" in (folder / "learning.svg").read_text()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("nowhere", "not a results folder"),
        ("race -t 1m", "had 30s"),
        ("work -t 1s", "race by work"),
        ("race --solver fox", "its labels are hare, tortoise"),
        ("race --seeds 2", "no instance"),
        ("race --jobs 2", "cannot use --jobs"),
        ("race model.mzn", "from the folder"),
        ("race --out work", "would hide"),
        ("race -t 2s --out race", "would hide"),
        ("race --out mine", "did not write"),
    ],
)
def test_bad_requests_get_one_line(tmp_path, monkeypatch, redraw, arguments, message):
    monkeypatch.chdir(tmp_path)
    folder_of(tmp_path / "race", [HARE, TORTOISE])
    folder_of(tmp_path / "work", [HARE], Settings(30_000, None, "2.6.4", work_limit=3))
    write(tmp_path / "mine/results.csv", "precious\n")
    code, _, errors = redraw(*arguments.split())
    assert (code, len(errors.splitlines())) == (2, 1)
    assert message in errors
    assert not list(tmp_path.rglob("report.html"))
