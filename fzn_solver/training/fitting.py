"""Fits scikit-learn's Gaussian-kernel SVM to the examples, and measures it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from sklearn.model_selection import GroupKFold
from sklearn.svm import SVC

from fzn_solver.learned.continuous.predictor import compressed
from fzn_solver.learned.continuous.store.classifiers import Classifier, Scaling
from fzn_solver.learned.continuous.store.examples import Example

FOLDS = 5
#: Beside a hundred features, an input of 1 for the heuristic would hardly show in a distance.
EMPHASIS = 4.0
PENALTY = 1.0


class Table(NamedTuple):
    """The examples as arrays, before scaling."""

    inputs: NDArray[np.float64]
    heuristics: NDArray[np.str_]
    labels: NDArray[np.bool_]

    def rows(self, places: NDArray[np.intp]) -> "Table":
        return Table(self.inputs[places], self.heuristics[places], self.labels[places])


class Svm:
    def __init__(self, table: Table) -> None:
        lows, highs = table.inputs.min(axis=0), table.inputs.max(axis=0)
        kept = np.flatnonzero(lows < highs)
        self.scaling = Scaling(kept.tolist(), lows[kept].tolist(), highs[kept].tolist())
        self.heuristics: list[str] = np.unique(table.heuristics).tolist()
        self.gamma = 1 / (len(kept) + len(self.heuristics))
        #: With one label only there is nothing to separate, and nothing to prefer.
        self.svc = None
        self.only_label = bool(table.labels[0])
        if table.labels.any() and not table.labels.all():
            self.svc = SVC(C=PENALTY, gamma=self.gamma, class_weight="balanced")
            self.svc.fit(self.points(table), table.labels)

    def points(self, table: Table) -> NDArray[np.float32]:
        """In single precision, so that the stored vectors are exactly those of the fit."""
        kept, lows, highs = self.scaling
        spread = 2 * (table.inputs[:, kept] - lows) / np.subtract(highs, lows) - 1
        named = EMPHASIS * (table.heuristics[:, None] == np.array(self.heuristics))
        return np.hstack([spread.clip(-1, 1), named]).astype(np.float32)

    def predict(self, table: Table) -> NDArray[np.bool_]:
        if self.svc is None:
            return np.full(len(table.labels), self.only_label)
        return np.asarray(self.svc.predict(self.points(table)))


def table_of(examples: Sequence[Example]) -> Table:
    return Table(
        np.array([compressed(each.trial.features, each.nogoods) for each in examples], float),
        np.array([each.trial.heuristic for each in examples]),
        np.array([each.trial.improved for each in examples]),
    )


def fit(examples: Sequence[Example]) -> Classifier:
    svm = Svm(table_of(examples))
    svc = svm.svc
    return Classifier(
        heuristics=svm.heuristics,
        emphasis=EMPHASIS,
        scaling=svm.scaling,
        gamma=svm.gamma,
        intercept=0.0 if svc is None else float(svc.intercept_[0]),
        examples=len(examples),
        instances=len({each.digest for each in examples}),
        accuracy=None,
        majority=None,
        newest_example=max(each.id for each in examples),
        vectors=b"" if svc is None else svc.support_vectors_.astype("<f4").tobytes(),
        weights=b"" if svc is None else svc.dual_coef_.astype("<f8").tobytes(),
    )


def cross_validate(examples: Sequence[Example]) -> tuple[float, float]:
    """The accuracy on instances left out of the fit, and the share of the commoner label.

    The examples of one instance are much alike, so splitting among them would flatter it.
    """
    table, groups = table_of(examples), [each.digest for each in examples]
    folds = GroupKFold(min(FOLDS, len(set(groups)))).split(table.inputs, groups=groups)
    right = sum(
        int((Svm(table.rows(fitted)).predict(table.rows(left)) == table.labels[left]).sum())
        for fitted, left in folds
    )
    positive = float(table.labels.mean())
    return right / len(examples), max(positive, 1 - positive)
