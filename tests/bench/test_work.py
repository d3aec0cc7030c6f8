import pytest

from tests.bench.support import BEST, POOR, fake_solver, lines_of, working_solver, write

WORK_COLUMNS = ("closed", "work", "gap", "work_integral", "objective_bound", "bound_gap")
BOTH_WAYS = pytest.mark.parametrize("way", [[], ["--flatten-once"]], ids=["minizinc", "cached"])


@BOTH_WAYS
def test_a_race_is_scored_by_work_and_not_by_the_clock(bench, tiny, tmp_path, way):
    log = tmp_path / "log"
    solvers = [
        working_solver(tmp_path, "thrifty", "sleep:0.3", BEST, "optimal", work=1, trace="0.4:17"),
        working_solver(tmp_path, "wasteful", f"log:{log}", BEST, "optimal", work=3, trace="2:17"),
        working_solver(tmp_path, "weak", POOR, "stat:objectiveBound:0", work=4.01, trace="1:21"),
    ]
    done = bench(*tiny, "--work-limit", 4, *way, solvers=solvers)
    assert done.code == 0, done.stderr
    assert "--work-limit 4.0" in lines_of(log)[0]
    assert [[float(row[name]) for name in WORK_COLUMNS] for row in done.rows] == [
        pytest.approx([1, 1, 0, 0.1, 17, 0]),
        pytest.approx([1, 3, 0, 0.5, 17, 0]),
        pytest.approx([0, 4.01, 4 / 21, (1 + 3 * 4 / 21) / 4, 0, 1]),
    ]
    summary = " ".join(done.stdout.split())
    for words in ("4 units of work", "thrifty 1 1 1.00 1.75", "Work ratio, geometric mean 0.33"):
        assert words in summary
    assert "Work integral, difference -40.00%" in summary
    assert "Objective against work" in (done.out / "report.html").read_text()

    for other in (["--work-limit", 5, "-t", "140s"], ["-t", "140s"]):
        refused = bench(*tiny, *other, *way, solvers=solvers[:1])
        assert (refused.code, refused.rows) == (2, done.rows)
        assert "made with --work-limit 4," in refused.stderr


@BOTH_WAYS
def test_a_run_that_the_clock_ends_is_flagged(bench, tiny, tmp_path, way):
    stuck = working_solver(tmp_path, "stuck", "sleep:1.2", work=0.5)
    done = bench(*tiny, "--work-limit", 1, "-t", "1s", *way, solvers=[stuck])
    assert done.rows[0]["hit_safety_net"] == "1"
    assert "The time limit came before the work limit in 1 run" in done.stdout


def test_a_model_that_flattening_refutes_takes_no_work(bench, tiny, tmp_path):
    write(tiny[0], "int: need; constraint need < 0;")
    done = bench(*tiny, "--work-limit", 1, solvers=[working_solver(tmp_path, "s", work=1)])
    assert [done.rows[0][name] for name in WORK_COLUMNS[:4]] == ["1", "0.0", "0.0", "0.0"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--solver", "plain.msc"], "'plain' does not declare --work-limit"),
        (["--solver", "a=able.msc --work-limit 9"], "'a' cannot have --work-limit"),
        (["--stream", "chain"], "cannot use --work-limit"),
        (["--work-limit", "nan"], "not a number of units"),
        (["--work-limit", "3s"], "not a number of units"),
    ],
)
def test_refusals(bench, tiny, tmp_path, monkeypatch, arguments, message):
    monkeypatch.chdir(tmp_path)
    fake_solver(tmp_path, "plain")
    working_solver(tmp_path, "able", work=1)
    done = bench(*tiny, "--work-limit", 1, *arguments)
    assert (done.code, done.out.exists()) == (2, False)
    assert message in done.stderr
