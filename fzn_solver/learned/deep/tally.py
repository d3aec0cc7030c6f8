"""The statistics of the jobs. They may be read from another thread, in the middle of a phase."""

from collections.abc import Iterator
from contextlib import contextmanager
from time import monotonic

from fzn_solver.learned.deep.forest import Forest
from fzn_solver.learned.deep.learner import Lesson
from fzn_solver.strategies.strategy import Statistics


class Stopwatch:
    def __init__(self) -> None:
        self._state: tuple[float, float | None] = 0.0, None

    @property
    def seconds(self) -> float:
        earlier, started = self._state
        return earlier if started is None else earlier + monotonic() - started

    @contextmanager
    def running(self) -> Iterator[None]:
        self._state = self.seconds, monotonic()
        try:
            yield
        finally:
            self._state = self.seconds, None


class Tally:
    def __init__(self) -> None:
        self.jobs = 0
        #: Whether a job has come to its fit, with samples or without.
        self.has_fitted = False
        self.probing = Stopwatch()
        self.fitting = Stopwatch()
        self._samples = 0
        self._depth = 0
        self._quality: dict[str, float] = {}
        # The predictions of earlier jobs, and the forests of this one.
        self._predictions: tuple[int, tuple[Forest, ...]] = 0, ()

    @property
    def predictions(self) -> int:
        earlier, forests = self._predictions
        return earlier + sum(forest.predictions for forest in forests)

    def start_job(self) -> None:
        self.jobs += 1
        self._predictions = self.predictions, ()

    def add(self, lesson: Lesson) -> None:
        earlier, forests = self._predictions
        self._predictions = earlier, (*forests, lesson.forest)
        self._samples += lesson.samples
        self._depth = lesson.depth or self._depth
        self._quality = lesson.quality

    def statistics(self) -> Statistics:
        return {
            "deepJobs": self.jobs,
            "deepSamples": self._samples,
            "deepPredictions": self.predictions,
            "deepDepth": self._depth,
            "deepProbeTime": self.probing.seconds,
            "deepFitTime": self.fitting.seconds,
            **self._quality,
        }
