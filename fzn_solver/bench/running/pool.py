"""Jobs, and performing them on this machine."""

import threading
from collections.abc import Generator, Sequence
from typing import Protocol, TypeVar

import joblib

from fzn_solver.bench.errors import BenchError, Interrupted

Result = TypeVar("Result")
Result_co = TypeVar("Result_co", covariant=True)


class Job(Protocol[Result_co]):
    def perform(self, stop: threading.Event) -> Result_co:
        """Returns, or raises `Interrupted`, soon after `stop` is set."""


class Pool(Protocol):
    @property
    def size(self) -> int:
        """How many jobs it performs at a time."""

    def perform(
        self, jobs: Sequence[Job[Result]], stop: threading.Event
    ) -> Generator[Result, None, None]:
        """Start the jobs in order, and yield each one's result once, as it finishes."""


class LocalPool:
    """Threads are enough, as they only wait for other processes."""

    def __init__(self, size: int) -> None:
        self.size = size

    def perform(
        self, jobs: Sequence[Job[Result]], stop: threading.Event
    ) -> Generator[Result, None, None]:
        failures: list[Exception] = []

        def attempt(job: Job[Result]) -> Result | None:
            # joblib would abandon the other threads, and their solvers, at the first exception.
            try:
                return None if stop.is_set() else job.perform(stop)
            except Interrupted:
                return None
            except (BenchError, OSError) as error:
                failures.append(error)
                stop.set()
                return None

        parallel = joblib.Parallel(
            self.size, backend="threading", batch_size=1, return_as="generator_unordered"
        )
        results = parallel(joblib.delayed(attempt)(job) for job in jobs)
        try:
            for result in results:
                if result is not None:
                    yield result
        except GeneratorExit:
            stop.set()
            for _ in results:
                pass
            raise
        if failures:
            raise failures[0]
        if stop.is_set():
            raise Interrupted
