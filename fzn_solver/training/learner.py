"""Works through a store's queue, and keeps its classifier up to date."""

import sqlite3
import threading
import time
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import Future
from contextlib import closing, suppress
from importlib import import_module
from math import inf
from types import ModuleType
from typing import Protocol, TypeVar

from fzn_solver.learned.continuous.store import classifiers, examples, instances
from fzn_solver.learned.continuous.store.database import Location
from fzn_solver.learned.continuous.store.instances import Instance
from fzn_solver.training.exploration import UNSOLVED, Exploration, Findings
from fzn_solver.training.explorer import Task

#: An SVM's fit is quadratic in its examples.
MOST_FITTED = 8000
#: For each place in the pool. The classifier is refitted after each batch.
BATCH = 2
#: Of a time limit, this share is kept for the last fit, up to so many seconds.
FIT_SHARE, MOST_FIT_SECONDS = 0.2, 15
#: Ending a little late is better than leaving the new examples unused.
FIT_GRACE_SECONDS = 3
#: A crash may be a kill from outside, so it takes this many attempts to drop an instance.
MOST_ATTEMPTS = 3
POLL_SECONDS = 0.05

Result = TypeVar("Result")
Result_co = TypeVar("Result_co", covariant=True)


class Job(Protocol[Result_co]):
    def perform(self, stop: threading.Event) -> Result_co: ...


class Pool(Protocol):
    @property
    def size(self) -> int: ...

    def perform(
        self, jobs: Sequence[Job[Result]], stop: threading.Event
    ) -> Generator[Result, None, None]: ...


class Learner:
    def __init__(
        self,
        location: Location,
        database: sqlite3.Connection,
        stop: threading.Event,
        budget_seconds: float,
        limit_seconds: float = inf,
    ) -> None:
        self.location = location
        self.database = database
        self.stop = stop
        self.end = time.time() + limit_seconds
        exploring_seconds = limit_seconds - min(FIT_SHARE * limit_seconds, MOST_FIT_SECONDS)
        self.exploring_end = time.time() + exploring_seconds
        # A budget that the limit cannot hold would never get to its trials.
        self.budget_seconds = min(budget_seconds, exploring_seconds / 2)
        self.is_budget_cut = self.budget_seconds < budget_seconds

    @property
    def may_explore(self) -> bool:
        return time.time() < self.exploring_end and not self.stop.is_set()

    def explore_queue(self, pool: Pool, tell: Callable[[Findings], None]) -> None:
        """The instances that are waiting now, but for those that another learner has."""
        queue = iter(instances.waiting(self.database))
        while self.may_explore:
            with instances.claims(self.location) as claim:
                batch = self.claim_batch(queue, claim, BATCH * pool.size)
                if not batch:
                    return
                # Loading scikit-learn takes seconds, which the trials hide.
                _in_background(_fitting)
                self.refit()
                with closing(pool.perform(self.explorations(batch), self.stop)) as results:
                    for found in results:
                        tell(self.keep(batch[found.instance], found))

    def claim_batch(
        self, queue: Iterator[int], claim: Callable[[int], bool], size: int
    ) -> dict[int, Instance]:
        batch = {}
        for number in queue:
            if claim(number) and (instance := instances.load(self.database, number)):
                batch[number] = instance
                if len(batch) == size:
                    break
        return batch

    def explorations(self, batch: dict[int, Instance]) -> list[Exploration]:
        classifier = classifiers.load(self.database)
        tasks = (
            Task(instance, classifier, examples.tried(self.database, instance), self.budget_seconds)
            for instance in batch.values()
        )
        return [Exploration(task, self.exploring_end) for task in tasks]

    def keep(self, instance: Instance, found: Findings) -> Findings:
        if (found.has_crashed and instance.attempts + 1 < MOST_ATTEMPTS) or (
            found.remark == UNSOLVED and self.is_budget_cut
        ):
            found = found._replace(is_finished=False)
        examples.add(self.database, instance, found.trials, found.is_finished)
        return found

    def refit(self, validates: bool = False) -> None:
        """If there are new examples. After a stop or the time limit, a later call does it."""
        stored = classifiers.load(self.database)
        newest = examples.newest(self.database)
        is_stale = newest > (stored.newest_example if stored else 0)
        is_unmeasured = stored and stored.accuracy is None and stored.instances > 1
        if self.stop.is_set() or not (is_stale or (validates and is_unmeasured)):
            return
        sample = examples.sample(self.database, MOST_FITTED)
        if not sample:
            return
        fitted = self.finish_by(self.end + FIT_GRACE_SECONDS, lambda: _fitting().fit(sample))
        if fitted is None:
            return
        # The sample may have passed over the newest examples, which need no further fit.
        fitted = fitted._replace(newest_example=newest)
        classifiers.save(self.database, fitted)
        if validates and fitted.instances > 1:
            shares = self.finish_by(self.end, lambda: _fitting().cross_validate(sample))
            if shares is not None:
                measured = fitted._replace(accuracy=shares[0], majority=shares[1])
                classifiers.save(self.database, measured)

    def finish_by(self, end: float, action: Callable[[], Result]) -> Result | None:
        """A fit cannot be interrupted, so one that is late is left behind."""
        future = _in_background(action)
        while True:
            with suppress(TimeoutError):
                return future.result(POLL_SECONDS)
            if self.stop.is_set() or time.time() >= end:
                return None


def _fitting() -> ModuleType:
    return import_module("fzn_solver.training.fitting")


def _in_background(action: Callable[[], Result]) -> Future[Result]:
    """Unlike an executor's, this thread does not hold up the end of the process."""
    future: Future[Result] = Future()

    def perform() -> None:
        try:
            future.set_result(action())
        except Exception as error:
            future.set_exception(error)

    threading.Thread(target=perform, daemon=True).start()
    return future
