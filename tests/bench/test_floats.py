"""Float objectives: equal within rounding, checked with slack, and shown without noise."""

import pytest

from fzn_solver.bench.analysis.judging import judge
from fzn_solver.bench.analysis.quality import quality
from fzn_solver.bench.analysis.scoring import complete_points
from fzn_solver.bench.inputs import configurations
from fzn_solver.bench.output.tables import number
from fzn_solver.bench.records import Check, Verdict
from fzn_solver.bench.running.checkers import available_checkers
from tests.bench.support import fake_solver, instance, run, write
from tests.bench.test_checking import check

PRICES = """
var 0..5: a; var 0..5: b;
constraint a + b >= 2 /\\ a <= 1;
solve minimize 0.1 * a + 0.2 * b;
"""
THIRDS = """
array[0..1] of var -1.0..1.0: x; var 0.0..9.0: y;
constraint 3 * x[0] = -1 /\\ y <= 7 * x[1];
solve maximize y + x[0];
"""
BUDGET = "var 0..5: a; var 0..5: b; constraint 0.1 * a + 0.2 * b <= 0.3;"


def judged(*runs, **listed):
    checks = {each.key: Check(each.key, Verdict.PASSED) for each in runs}
    return list(judge({"i": instance(**listed)}, runs, checks).values())


def test_optima_that_differ_by_rounding_confirm_each_other_and_tie():
    a, b = judged(run("a", "optimal", 0.3), run("b", "optimal", 0.1 + 0.2))
    assert (a.proof_check, b.proof_check, complete_points(a, b, 10)) == ("passed", "passed", 0.5)
    (alone,) = judged(run("a", "optimal", 16.99999999999), known="optimal", best=17)
    assert (alone.proof_check, alone.refutes_list) == ("passed", False)


def test_a_small_real_difference_counts():
    better, hasty = judged(run("a", "sat", 0.3), run("b", "optimal", 0.3001))
    assert (hasty.proof_check, complete_points(better, hasty, 10)) == ("wrong", 1)
    exact, large = judged(run("a", "sat", 10**12), run("b", "sat", 10**12 + 1))
    assert complete_points(exact, large, 10) == 1


def test_noise_around_zero_is_no_gap():
    noisy = run("a", "sat", 1e-13)
    noisy.statistics["objectiveBound"] = -1e-13
    figures = quality(judged(noisy, known="sat", best=0)[0], 10)
    assert (figures.gap, figures.bound_gap) == (0, 0)


@pytest.mark.parametrize(
    ("value", "text"),
    [(0.1 + 0.2, "0.3"), (1e10, "10000000000"), (2**62 + 1, str(2**62 + 1)), (-1.5e-7, "-1.5e-07")],
)
def test_numbers_as_shown(value, text):
    assert number(value) == text


@pytest.mark.parametrize(
    ("text", "solution", "verdict"),
    [
        (PRICES, "a = 1;\nb = 1;\n_objective = 0.3;\n", "passed"),
        (PRICES, "a = 1;\nb = 1;\n_objective = 0.29;\n", "wrong"),
        (PRICES, "a = 2;\nb = 0;\n_objective = 0.2;\n", "unchecked"),
        (THIRDS, "x = [0: -0.3333333, 1: 0.5];\ny = 3.5;\n_objective = 3.1666667;\n", "passed"),
        (THIRDS, "x = [0: -0.3333333, 1: 0.5];\ny = 3.5;\n_objective = 3.5;\n", "wrong"),
        (BUDGET, "a = 1;\nb = 1;\n", "unchecked"),
    ],
)
def test_checking(tmp_path, text, solution, verdict):
    own = configurations.from_file(fake_solver(tmp_path, "own"))
    gecode = available_checkers(own, tmp_path)[:1]
    assert check(write(tmp_path / "m.mzn", text), solution, gecode, 120).verdict == verdict


@pytest.mark.parametrize("way", [[], ["--flatten-once"]], ids=["minizinc", "cached"])
def test_a_race_with_a_float_objective(bench, tmp_path, way):
    write(tmp_path / "m.mzn", PRICES)
    listing = write(tmp_path / "list.tsv", "model\tknown\tbest\nm.mzn\toptimal\t0.3\n")
    done = bench(listing, *way, "-t", "1m", solvers=["fzn-solver -f", "gecode"])
    assert (done.code, len(done.rows)) == (0, 2)
    for row in done.rows:
        assert (row["solution_check"], row["proof_check"]) == ("passed", "passed")
        assert (float(row["objective"]), float(row["gap"])) == (pytest.approx(0.3), 0)
    assert (done.out / "tables.md").read_text().count("| **0.3\\*** | 0.3 |") == 2
