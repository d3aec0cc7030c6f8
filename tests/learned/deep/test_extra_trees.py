from collections import Counter
from random import Random

import pytest

from fzn_solver.learned.deep.extra_trees import ExtraTrees
from fzn_solver.learned.deep.predictor import Predictor, Training, concordance
from fzn_solver.learned.deep.table import Table
from tests.support.solving import posted


def table_of(rows, labels=None):
    table = Table(len(rows[0]))
    for row, label in zip(rows, labels or [0] * len(rows), strict=True):
        table.append(row, label)
    return table


def predictions(forest, rows):
    table = table_of(rows)
    assert forest.predict(table) > 0
    return table.label_list()


def test_it_learns_an_interaction_among_features_of_any_scale():
    rng = Random(1)
    rows = [[rng.random(), 10 ** rng.uniform(-9, 18), rng.random(), 7] for _ in range(1200)]
    labels = [float(row[0] > 0.3 and row[1] < 1) for row in rows]
    examples = table_of(rows[:1000], labels[:1000])
    forest = ExtraTrees(examples, 8, 1)
    assert concordance(labels[1000:], predictions(forest, rows[1000:])) > 0.98
    first, second, noise, constant = forest.importances()
    assert (first + second, noise, constant) == pytest.approx((1, 0, 0), abs=0.05)
    assert predictions(forest, rows) == predictions(ExtraTrees(examples, 8, 1), rows)
    assert predictions(forest, rows) != predictions(ExtraTrees(examples, 8, 2), rows)


def test_with_nothing_to_split_on_it_gives_the_mean():
    forest = ExtraTrees(table_of([[1]] * 40, [0, 0, 0, 1] * 10), 3, 0)
    assert (predictions(forest, [[0], [5]]), forest.importances()) == ([0.25, 0.25], [0])


def test_it_refuses_no_examples_and_other_features():
    with pytest.raises(ValueError, match="needs examples"):
        ExtraTrees(Table(1), 1, 0)
    with pytest.raises(ValueError, match="other features"):
        ExtraTrees(table_of([[1]]), 1, 0).predict(Table(2))


def test_a_draw_goes_by_the_labels():
    table = table_of([[0]] * 3, [0.18, 0.58, 0.18])
    assert table.draw(9, 0, 1) == [1, 0, 2]
    firsts = Counter(table.draw(1, 1, seed)[0] for seed in range(2000))
    assert [firsts[place] / 2000 for place in range(3)] == pytest.approx([0.2, 0.6, 0.2], abs=0.04)


def test_a_full_table_replaces_old_rows():
    table = table_of([[0]] * 10)
    table.absorb(table_of([[1]] * 200), [1] * 200, 20, 1)
    assert (table.label_list(), table.features_of(0)) == ([1] * 20, [1])


def test_concordance_counts_ties_half():
    assert concordance([1, 1, 0, 0], [3, 2, 2, 1]) == 3.5 / 4
    assert concordance([1, 1], [3, 2]) == 0.5


def teach(predictor, rng, shift):
    for _ in range(30):
        predictor.learn(table_of([[rng.random() + shift * (i < 16)] for i in range(32)]))
        predictor.refit()


def predictor_of(is_control=False, payback=0):
    search = posted("solve satisfy;").search
    return Predictor(["x"], Training(8, is_control, payback), search, Random(1))


def test_a_forest_is_trusted_only_while_it_ranks_new_rounds():
    predictor, rng = predictor_of(), Random(2)
    assert not predictor.is_trusted
    teach(predictor, rng, 1)
    assert predictor.is_trusted
    assert predictor.accuracy > 0.9
    teach(predictor, rng, 0)
    teach(predictor, rng, 0)
    assert not predictor.is_trusted


def test_the_control_learns_nothing_and_is_used_anyway():
    predictor = predictor_of(is_control=True)
    teach(predictor, Random(2), 1)
    assert predictor.is_trusted
    assert predictor.accuracy < 0.7


def test_a_fit_waits_until_the_last_is_paid_for():
    predictor = predictor_of(payback=1)
    teach(predictor, Random(2), 1)
    fits = predictor.fits
    assert 0 < fits < 5
    predictor.search.spend(1)
    assert predictor.refit()
    predictor.search.spend(1)
    assert not predictor.refit()
