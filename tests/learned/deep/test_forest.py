import numpy as np
import pytest
from sklearn.ensemble import RandomForestRegressor

from fzn_solver.learned.deep.fitting import export, fit, rate
from fzn_solver.learned.deep.samples import Samples


def rows_at_thresholds(regressor, rows):
    """On each threshold, and on its neighbours in single and in double precision."""
    for estimator in regressor.estimators_:
        tree = estimator.tree_
        reaching = estimator.decision_path(rows).toarray()
        for node in np.flatnonzero(tree.children_left >= 0):
            row, threshold = rows[reaching[:, node].argmax()], tree.threshold[node]
            for point in (threshold, np.float32(threshold)):
                for value in (point, *(np.nextafter(point, point * side) for side in (0, 2))):
                    yield np.where(np.arange(8) == tree.feature[node], value, row)


@pytest.mark.parametrize(("centre", "spread"), [(0, 20), (2**24, 20), (-(2**26), 90), (0, 2**62)])
def test_predictions_equal_scikit_learns(centre, spread):
    rng = np.random.default_rng(1)
    rows = rng.integers(centre - spread, centre + spread, (300, 8)).astype(float)
    rows[:, 6] = 1
    regressor = RandomForestRegressor(3, random_state=0).fit(rows[:150], rng.random(150))
    asked = np.array([*rows, *rows_at_thresholds(regressor, rows[:150])])
    forest = export(regressor)
    # Twice, so that the cache answers too.
    for _ in range(2):
        assert [forest.predict(row) for row in asked] == regressor.predict(asked).tolist()
    assert forest.evaluations < forest.predictions == 2 * len(asked)


def samples_of(count):
    features = np.random.default_rng(0).integers(0, 50, (count, 8)).astype(np.float32)
    return Samples(features, features[:, 4].astype(float))


def test_a_fit_repeats_and_finds_what_matters():
    first, second = (fit(samples_of(1000), 7, 3, False, lambda: False) for _ in range(2))
    assert first[1:] == second[1:]
    assert first.trees == 7
    assert first.importances["minimum"] > 0.99
    assert min(first.quality["deepR2"], first.quality["deepSpearman"]) > 0.99


def test_a_fit_can_be_stopped():
    assert fit(samples_of(1000), 10_000, 0, False, lambda: True).trees <= 4


@pytest.mark.parametrize("count", [1, 2, 5, 6, 11])
def test_a_handful_of_samples_is_enough(count):
    samples = samples_of(count)
    predicted = fit(samples, 2, 0, True, lambda: False).forest.predict(samples.features[0])
    assert samples.labels.min() <= predicted <= samples.labels.max()


def test_the_top_ten_are_the_best_predicted():
    predicted = np.arange(20.0)
    labels = np.concatenate([predicted[:10], predicted[:9:-1]])
    assert rate(labels, predicted, False)["deepSpearmanTop10"] == pytest.approx(1)
    assert rate(labels, predicted, False)["deepR2Top10"] == 1
    assert rate(labels, predicted, True)["deepSpearmanTop10"] == pytest.approx(-1)
    assert rate(np.ones(20), predicted, True) == {}
