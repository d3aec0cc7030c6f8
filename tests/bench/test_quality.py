from dataclasses import replace

import pytest

from fzn_solver.bench.analysis.duels import duels
from fzn_solver.bench.analysis.judging import judge
from fzn_solver.bench.analysis.phases import steering_share
from fzn_solver.bench.analysis.quality import has_false_bound, mean_quality, quality
from fzn_solver.bench.records import Check, Verdict
from fzn_solver.bench.running.progress_points import MOST_POINTS, parse_trace, thin
from tests.bench.support import grid_of, instance, run


def rows(*runs, best=None, checks=()):
    listed = instance(known=None if best is None else "sat", best=best)
    return list(judge({"i": listed}, runs, {check.key: check for check in checks}).values())


@pytest.mark.parametrize(
    ("goal", "objective", "best", "gap"),
    [
        ("min", 125, 100, 0.2),
        ("max", 80, 100, 0.2),
        ("min", -80, -100, 0.2),
        ("min", 5, -5, 1),
        ("min", 5, 0, 1),
        ("min", 0, 0, 0),
        ("min", 90, 100, 0),
        ("max", 2**62, 2**62 + 1, 2**-62),
    ],
)
def test_the_gap_to_the_list(goal, objective, best, gap):
    (row,) = rows(run("a", "sat", objective, goal=goal), best=best)
    assert quality(row, 10).gap == pytest.approx(gap, abs=0)


def test_the_folder_can_beat_the_list_but_not_with_a_wrong_answer():
    runs = [run("a", "sat", 100), run("b", "sat", 50), run("c", "sat", 1), run("d", "unknown")]
    found = rows(*runs, best=80, checks=[Check(runs[2].key, Verdict.WRONG)])
    assert [quality(row, 10).gap for row in found] == [0.5, 0, 1, 1]


def test_integrals():
    improving = replace(
        run("a", "sat", 50),
        progress=((1, 100), (5, 50)),
        work=10,
        work_progress=((2, 100), (11, 50)),
    )
    assert quality(*rows(improving), 10)[:3] == pytest.approx((0, 0.1 + 0.2, 0.2 + 0.4))
    refuting = replace(run("a", "unsat", seconds=3), work=1)
    assert quality(*rows(refuting), 10)[:3] == pytest.approx((0, 0.3, 0.1))
    solving = replace(run("a", "sat", seconds=3, goal="sat"), first_seconds=2)
    assert quality(*rows(solving), 10) == (0, 0.2, None, None)


def test_a_crash_stays_in_the_mean_over_work():
    good = replace(run("a", "sat", 5), work=10, work_progress=((0, 5),))
    assert mean_quality(rows(good, run("a", "error", seed=2)), 10).work_integral == 0.5


@pytest.mark.parametrize(
    ("status", "bound", "gap", "is_false"),
    [("sat", 75, 0.25, False), ("sat", None, 1, False), ("optimal", None, 0, False),
     ("sat", 101, 1, True), ("sat", "=cmd", 1, False)],
)  # fmt: skip
def test_bounds(status, bound, gap, is_false):
    (row,) = rows(replace(run("a", status, 100), statistics={"objectiveBound": bound}))
    assert (quality(row, 10).bound_gap, has_false_bound(row)) == (gap, is_false)


def test_a_gain_in_one_large_family_is_not_clear():
    names = [*(f"big{number}" for number in range(20)), *"pqrst"]
    runs = [
        run(label, "sat" if label == "a" or name in "pqrst" else "unknown", goal="sat", name=name)
        for name in names
        for label in "ab"
    ]
    (pooled,) = duels(grid_of(runs))
    (grouped,) = duels(grid_of(runs, family=lambda name: name[0]))
    assert (pooled.units, pooled.winner, grouped.units, grouped.winner) == (25, "a", 6, None)
    gaps = [duel.quality_differences["gap"] for duel in (pooled, grouped)]
    assert [gap.value for gap in gaps] == [-0.8, -0.8]
    assert gaps[0].interval[1] < -0.5 < gaps[1].interval[1] == 0


def test_thinning_keeps_an_improvement_that_stood_for_long():
    points = [(n / 1e4, -n) for n in range(1002)] + [(9 + n / 1e4, -2000 - n) for n in range(999)]
    kept = thin(points)
    assert len(kept) <= MOST_POINTS
    assert {points[0], points[1001], points[-1]} <= set(kept)


def test_a_trace():
    assert parse_trace("0:9 1e-05:7 0.25:-3 junk") == [(0, 9), (0.00001, 7), (0.25, -3)]


def test_steering_is_the_median_over_instances():
    runs = [
        replace(
            run("a", "sat", name=name), statistics={"steeringTime": s, "solveTime": 2, "nodes": n}
        )
        for name, s, n in (("p", 0.2, 1), ("p", 0.6, 1), ("q", 0.1, 1), ("r", 2, 1), ("s", 2, 0))
    ]
    assert steering_share(runs) == pytest.approx(0.2)
