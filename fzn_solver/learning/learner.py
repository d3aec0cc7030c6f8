"""Works through a store's queue, and keeps its classifier up to date."""

import sqlite3
import threading
import time
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing
from math import inf
from typing import Protocol

from fzn_solver.learning.exploration import Exploration, Findings
from fzn_solver.learning.explorer import Task
from fzn_solver.store import classifiers, examples, instances
from fzn_solver.store.database import Location

#: An SVM's fit is quadratic in its examples.
MOST_FITTED = 8000
#: For each place in the pool. The classifier is refitted after each batch.
BATCH = 2
#: Of a time limit, this share is kept for the last fit, up to so many seconds.
FIT_SHARE, MOST_FIT_SECONDS = 0.2, 15
#: Cross-validation costs about this many fits.
VALIDATION_COST = 5


class Pool(Protocol):
    @property
    def size(self) -> int: ...

    def perform(
        self, jobs: Sequence[Exploration], stop: threading.Event
    ) -> Generator[Findings, None, None]: ...


class Learner:
    def __init__(
        self,
        location: Location,
        database: sqlite3.Connection,
        budget_seconds: float,
        limit_seconds: float = inf,
    ) -> None:
        self.location = location
        self.database = database
        self.end = time.time() + limit_seconds
        exploring_seconds = limit_seconds - min(FIT_SHARE * limit_seconds, MOST_FIT_SECONDS)
        self.exploring_end = time.time() + exploring_seconds
        # A budget that the limit cannot hold would never get past its first trials.
        self.budget_seconds = min(budget_seconds, exploring_seconds)

    @property
    def may_explore(self) -> bool:
        return time.time() < self.exploring_end

    def explore_queue(
        self, pool: Pool, stop: threading.Event, tell: Callable[[Findings], None]
    ) -> None:
        """The instances that are waiting now, but for those that another learner has."""
        queue = iter(instances.waiting(self.database))
        while self.may_explore and not stop.is_set():
            with instances.claims(self.location) as claim:
                batch = self.claim_batch(queue, claim, BATCH * pool.size)
                if not batch:
                    return
                # A refit here, and not after the last batch, leaves that one to the caller.
                self.refit()
                classifier = classifiers.load(self.database)
                jobs = [
                    Exploration(
                        Task(
                            each,
                            classifier,
                            examples.tried(self.database, each),
                            self.budget_seconds,
                        ),
                        self.exploring_end,
                    )
                    for each in batch.values()
                ]
                with closing(pool.perform(jobs, stop)) as results:
                    for found in results:
                        instance = batch[found.instance]
                        examples.add(self.database, instance, found.trials, found.is_finished)
                        tell(found)

    def claim_batch(
        self, queue: Iterator[int], claim: Callable[[int], bool], size: int
    ) -> dict[int, instances.Instance]:
        batch = {}
        for number in queue:
            if claim(number) and (instance := instances.load(self.database, number)):
                batch[number] = instance
                if len(batch) == size:
                    break
        return batch

    def refit(self, validates: bool = False) -> None:
        """If there are new examples, and the time limit has not passed."""
        classifier = classifiers.load(self.database)
        is_stale = examples.newest(self.database) > (classifier.newest_example if classifier else 0)
        is_unmeasured = classifier and classifier.accuracy is None and classifier.instances > 1
        if not (is_stale or (validates and is_unmeasured)) or time.time() >= self.end:
            return
        from fzn_solver.learning import fitting

        sample = examples.sample(self.database, MOST_FITTED)
        if not sample:
            return
        started = time.time()
        classifier = fitting.fit(sample)
        classifiers.save(self.database, classifier)
        has_time = time.time() + VALIDATION_COST * (time.time() - started) < self.end
        if validates and has_time and classifier.instances > 1:
            accuracy, majority = fitting.cross_validate(sample)
            classifiers.save(
                self.database, classifier._replace(accuracy=accuracy, majority=majority)
            )
