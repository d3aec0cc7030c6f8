from dataclasses import replace

import pytest

from fzn_solver.bench.analysis import scoring, uncertainty
from fzn_solver.bench.analysis.duels import duels
from fzn_solver.bench.analysis.judging import Row
from fzn_solver.bench.analysis.standings import standings
from fzn_solver.bench.records import Verdict
from tests.bench.support import grid_of, instance, run

LIMIT = 1200


def row(goal, status, objective, seconds):
    return Row(instance(), run("s", status, objective, seconds, goal))


@pytest.mark.parametrize(
    ("goal", "first", "second", "complete", "incomplete"),
    [
        # Solved beats unsolved, and two failures share nothing.
        ("sat", ("sat", None, 900), ("unknown", None, LIMIT), (1, 0), (1, 0)),
        ("sat", ("unknown", None, LIMIT), ("error", None, 1), (0, 0), (0, 0)),
        # Equal answers split the point by whole seconds.
        ("sat", ("sat", None, 10.9), ("sat", None, 30.2), (0.75, 0.25), (0.75, 0.25)),
        ("sat", ("unsat", None, 0.1), ("unsat", None, 0.9), (0.5, 0.5), (0.5, 0.5)),
        ("sat", ("sat", None, 0.9), ("sat", None, 1.1), (1, 0), (1, 0)),
        ("min", ("optimal", 5, 100), ("optimal", 5, 400), (0.8, 0.2), (0.5, 0.5)),
        # A proof counts only in the complete procedure.
        ("min", ("optimal", 5, 1000), ("sat", 5, LIMIT), (1, 0), (0.5, 0.5)),
        ("min", ("sat", 5, LIMIT), ("sat", 6, LIMIT), (1, 0), (1, 0)),
        ("max", ("sat", 5, LIMIT), ("sat", 6, LIMIT), (0, 1), (0, 1)),
        ("max", ("sat", 2**60 + 1, LIMIT), ("sat", 2**60, LIMIT), (1, 0), (1, 0)),
        # Giving up early earns nothing.
        ("min", ("sat", 5, 3), ("sat", 5, LIMIT + 1), (0.5, 0.5), (0.5, 0.5)),
    ],
)
def test_worked_examples_of_the_challenge_rules(goal, first, second, complete, incomplete):
    a, b = row(goal, *first), row(goal, *second)
    for points, expected in (
        (scoring.complete_points, complete),
        (scoring.incomplete_points, incomplete),
    ):
        assert (points(a, b, LIMIT), points(b, a, LIMIT)) == pytest.approx(expected)


def test_a_wrong_answer_counts_as_none():
    wrong = replace(row("min", "optimal", 1, 1), solution_check=Verdict.WRONG)
    poor = row("min", "sat", 99, LIMIT)
    assert scoring.complete_points(wrong, poor, LIMIT) == 0
    assert scoring.complete_points(poor, wrong, LIMIT) == 1
    assert scoring.par2(wrong, LIMIT) == 2 * LIMIT


THREE_INSTANCES = [
    run("a", "optimal", 5, 1, name="p"),
    run("b", "optimal", 5, 4, name="p"),
    run("a", "optimal", 5, 4, name="q"),
    run("b", "optimal", 5, 4, name="q"),
    run("a", "sat", 6, 10, name="r"),
    run("b", "optimal", 5, 2, name="r"),
]


def test_standings_with_the_virtual_best():
    table = [(s.label, s.closed, s.par2, s.points) for s in standings(grid_of(THREE_INSTANCES))]
    assert table == [
        ("b", 3, pytest.approx(10 / 3), pytest.approx(0.2 + 0.5 + 1)),
        ("a", 2, pytest.approx(25 / 3), pytest.approx(0.8 + 0.5)),
        ("virtual best", 3, pytest.approx(7 / 3), None),
    ]


def test_share_and_time_ratios():
    (duel,) = duels(grid_of(THREE_INSTANCES))
    assert duel.share.value == pytest.approx(1.3 / 3)
    assert (duel.won, duel.lost, duel.both_closed) == (1, 1, 2)
    assert duel.time_ratio.value == pytest.approx(0.5)
    assert duel.worst_ratio == (pytest.approx(1), "q")
    assert duel.closed_difference.value == pytest.approx(-1)


def sweep(instances, seeds):
    return [
        run(label, "sat", objective, 10, name=f"i{number}", seed=seed)
        for number in range(instances)
        for seed in range(1, seeds + 1)
        for label, objective in (("a", 2), ("b", 1))
    ]


def test_more_instances_make_a_win_but_more_seeds_do_not():
    (few,), (many,) = duels(grid_of(sweep(3, seeds=10))), duels(grid_of(sweep(8, seeds=1)))
    assert (few.p_value, few.winner, few.share.interval) == (2 / 2**3, None, None)
    assert (many.p_value, many.winner, many.share.interval) == (2 / 2**8, "b", (0, 0))


def test_the_sampled_test_agrees_with_the_binomial_distribution():
    # 15 or more of 20 fair coins fall alike with probability 0.0414.
    assert uncertainty.sign_flip_p_value([1] * 15 + [-1] * 5) == pytest.approx(0.0414, abs=0.006)
    assert uncertainty.sign_flip_p_value([0, 0]) == 1


def test_the_interval_agrees_with_the_normal_approximation():
    assert uncertainty.mean([0, 1] * 200).interval == pytest.approx((0.451, 0.549), abs=0.005)


def test_holm():
    assert uncertainty.holm([0.04, 0.01, 0.03]) == pytest.approx([0.06, 0.03, 0.06])
