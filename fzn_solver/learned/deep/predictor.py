"""A forest that keeps learning, and knows how well it has lately ranked what it had not seen."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from random import Random
from time import monotonic
from typing import NamedTuple

from fzn_solver.engine.search import Search
from fzn_solver.learned.deep.extra_trees import ExtraTrees
from fzn_solver.learned.deep.table import Table

MOST_EXAMPLES = 2000
FEWEST_EXAMPLES = 48
#: It is fitted again when this share of its examples is new.
STALE = 0.1
#: Between two fits the solve does so many times the work of one.
FIT_PAYBACK = 30
#: The accuracy starts at chance, and each round of examples moves it by this much.
ACCURACY_STEP = 0.1
LEAST_ACCURACY = 0.55
#: Work units for each example that Python goes through.
EXAMPLE_STEP = 6e-7


class Training(NamedTuple):
    trees: int
    #: The control is fitted to shuffled labels, and is trusted however it does.
    is_control: bool
    #: Scales how long learning waits for data and for work.
    payback: float


class Predictor:
    def __init__(
        self, features: Sequence[str], training: Training, search: Search, random: Random
    ) -> None:
        self.features = features
        self.trees, self.is_control, self.payback = training
        self.search = search
        self.random = random
        self.examples = Table(len(features))
        self.forest: ExtraTrees | None = None
        #: The chance that it puts a withheld example labelled 1 before one labelled 0.
        self.accuracy = 0.5
        self.samples = self.fitted_samples = self.fits = self.predictions = 0
        self.next_fit_work = self.fit_seconds = 0.0

    @property
    def is_trusted(self) -> bool:
        return self.forest is not None and (self.is_control or self.accuracy >= LEAST_ACCURACY)

    def learn(self, examples: Table) -> None:
        """One round: its first half is labelled 1, and the rest 0. It is first used as a test."""
        labels = [float(2 * place < len(examples)) for place in range(len(examples))]
        self.search.spend(EXAMPLE_STEP * len(labels))
        if self.forest is not None:
            self.search.spend(self.forest.predict(examples))
            accuracy = concordance(labels, examples.label_list())
            self.accuracy += ACCURACY_STEP * (accuracy - self.accuracy)
        if self.is_control:
            self.random.shuffle(labels)
        self.examples.absorb(examples, labels, MOST_EXAMPLES, self.random.getrandbits(64))
        self.samples += len(labels)

    def refit(self) -> bool:
        """Whether that was due."""
        is_stale = self.samples - self.fitted_samples > STALE * len(self.examples)
        is_paid = self.search.work_units >= self.next_fit_work
        if not (is_stale and is_paid and self.samples >= FEWEST_EXAMPLES * self.payback):
            return False
        started = monotonic()
        self.forest = forest = ExtraTrees(self.examples, self.trees, self.random.getrandbits(64))
        self.fit_seconds += monotonic() - started
        self.search.spend(forest.fit_work)
        self.next_fit_work = self.search.work_units + FIT_PAYBACK * self.payback * forest.fit_work
        self.fits, self.fitted_samples = self.fits + 1, self.samples
        return True

    def predict(self, table: Table) -> Table:
        assert self.forest is not None
        self.search.spend(self.forest.predict(table))
        self.predictions += len(table)
        return table

    def importances(self) -> dict[str, float]:
        """The greatest first. Safe to call from another thread."""
        shares = [] if self.forest is None else self.forest.importances()
        return dict(sorted(zip(self.features, shares, strict=False), key=lambda each: -each[1]))


def concordance(labels: Sequence[float], predictions: Sequence[float]) -> float:
    """The area under the ROC curve. A tie counts half."""
    pairs = list(zip(labels, predictions, strict=True))
    lows = sorted(guess for label, guess in pairs if not label)
    highs = [guess for label, guess in pairs if label]
    if not (lows and highs):
        return 0.5
    wins = sum(bisect_left(lows, guess) + bisect_right(lows, guess) for guess in highs)
    return wins / (2 * len(lows) * len(highs))
