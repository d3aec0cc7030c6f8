"""Scores the heuristics at a checkpoint, from a stored classifier."""

from collections.abc import Iterable, Sequence
from math import copysign, log1p

from fzn_solver.learned.continuous.kernel import KernelSum
from fzn_solver.learned.continuous.store.classifiers import Classifier, Scaling
from fzn_solver.options.methods import CONTINUOUS_DEFAULT


def compressed(features: Sequence[float], nogoods: str) -> list[float]:
    """Counts span many orders of magnitude, and plain scaling would squash all but the largest.

    One more input tells whether clauses are learnt, as that changes which heuristic is best.
    """
    return [*(copysign(log1p(abs(value)), value) for value in features), nogoods == "conflict"]


def scaled(inputs: Sequence[float], scaling: Scaling) -> list[float]:
    """Clipped, since far from every example the kernel would say nothing."""
    return [
        max(-1.0, min(1.0, 2 * (inputs[place] - low) / (high - low) - 1))
        for place, low, high in zip(*scaling, strict=True)
    ]


class Predictor:
    def __init__(self, classifier: Classifier) -> None:
        self.classifier = classifier
        width = len(classifier.scaling.kept) + len(classifier.heuristics)
        self.kernel = KernelSum(classifier.vectors, classifier.weights, width, classifier.gamma)

    def scores(self, features: Sequence[float], nogoods: str) -> dict[str, float]:
        """For the heuristics that the classifier has seen."""
        classifier = self.classifier
        inputs = scaled(compressed(features, nogoods), classifier.scaling)
        return {
            name: classifier.intercept
            + self.kernel.at(
                [
                    *inputs,
                    *(classifier.emphasis * (name == other) for other in classifier.heuristics),
                ]
            )
            for name in classifier.heuristics
        }

    def choose(self, features: Sequence[float], nogoods: str, pool: Iterable[str]) -> str:
        """The highest positive score, or else the default."""
        scores = self.scores(features, nogoods)
        best = max((CONTINUOUS_DEFAULT, *pool), key=lambda name: scores.get(name, 0))
        return best if scores.get(best, 0) > 0 else CONTINUOUS_DEFAULT
