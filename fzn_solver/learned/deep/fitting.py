"""Fits scikit-learn's random forest, rates it, and exports it to the engine."""

from collections.abc import Callable
from typing import NamedTuple

import joblib
import numpy as np
from numpy.typing import NDArray
from scipy.stats import spearmanr
from sklearn.base import BaseEstimator, clone
from sklearn.ensemble import ExtraTreesRegressor, RandomForestRegressor
from sklearn.metrics import r2_score

from fzn_solver.learned.deep.forest import Forest
from fzn_solver.learned.deep.samples import Samples
from fzn_solver.learned.deep.tree import FEATURE_NAMES

#: Prediction costs the depth times the trees, for every open variable at every node.
TREE_DEPTH = 10
#: The labels are noisy, so a leaf averages several.
LEAF_SAMPLES = 10
MOST_THREADS = 4
TOP = 10


class FlatTree(NamedTuple):
    low_child: list[int]
    high_child: list[int]
    feature: list[int]
    threshold: list[float]
    value: list[float]


class Fit(NamedTuple):
    forest: Forest
    trees: int
    importances: dict[str, float]
    #: By the name of the statistic. One that is not defined is left out.
    quality: dict[str, float]


def fit(
    samples: Samples,
    trees: int,
    seed: int,
    prefers_high: bool,
    must_end: Callable[[], bool],
    teacher: BaseEstimator | None = None,
) -> Fit:
    """A fifth of the samples is withheld. `must_end` can cut the forest short.

    Only trees can be run in the engine. So a user's own regressor, the `teacher`, is used as it is
    if it is a forest, and otherwise a forest is fitted to its predictions.
    """
    withheld = len(samples.labels) // 5
    features, labels = samples.features[withheld:], samples.labels[withheld:]
    regressor = None if teacher is None else clone(teacher).fit(features, labels)
    if not isinstance(regressor, RandomForestRegressor | ExtraTreesRegressor):
        targets = labels if regressor is None else regressor.predict(features)
        regressor = grow(features, targets, trees, seed, must_end)
    quality = {}
    if withheld:
        predicted = regressor.predict(samples.features[:withheld])
        quality = rate(samples.labels[:withheld], predicted, prefers_high)
    importances = dict(zip(FEATURE_NAMES, regressor.feature_importances_.tolist(), strict=True))
    return Fit(export(regressor), regressor.n_estimators, importances, quality)


def grow(
    features: NDArray[np.float32],
    labels: NDArray[np.float64],
    trees: int,
    seed: int,
    must_end: Callable[[], bool],
) -> RandomForestRegressor:
    threads = min(joblib.cpu_count(), MOST_THREADS)
    regressor = RandomForestRegressor(
        0,
        max_depth=TREE_DEPTH,
        min_samples_leaf=min(LEAF_SAMPLES, len(labels) // 20 + 1),
        random_state=seed,
        n_jobs=threads,
        # Growing it in steps gives the same trees as growing it at once.
        warm_start=True,
    )
    while regressor.n_estimators == 0 or (regressor.n_estimators < trees and not must_end()):
        regressor.n_estimators = min(regressor.n_estimators + threads, trees)
        regressor.fit(features, labels)
    regressor.n_jobs = None
    return regressor


def export(regressor: RandomForestRegressor) -> Forest:
    return Forest(
        [
            FlatTree(
                tree.children_left.tolist(),
                tree.children_right.tolist(),
                tree.feature.tolist(),
                tree.threshold.tolist(),
                tree.value.ravel().tolist(),
            )
            for tree in (estimator.tree_ for estimator in regressor.estimators_)
        ]
    )


def rate(
    labels: NDArray[np.float64], predicted: NDArray[np.float64], prefers_high: bool
) -> dict[str, float]:
    best = np.argsort(-predicted if prefers_high else predicted, kind="stable")[:TOP]
    quality = {}
    for suffix, true, guessed in (
        ("", labels, predicted),
        ("Top10", labels[best], predicted[best]),
    ):
        if _varies(true):
            quality[f"deepR2{suffix}"] = float(r2_score(true, guessed))
            if _varies(guessed):
                quality[f"deepSpearman{suffix}"] = float(spearmanr(true, guessed).statistic)
    return quality


def _varies(values: NDArray[np.float64]) -> bool:
    return bool(np.ptp(values) > 1e-12 * np.abs(values).max())
