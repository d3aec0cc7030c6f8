"""Performing jobs on a Dask cluster, which runs a job again if its worker dies."""

import itertools
import threading
import time
import warnings
from collections.abc import Generator, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from fzn_solver.bench.errors import BenchError, Interrupted
from fzn_solver.bench.running.parcels import pack
from fzn_solver.bench.running.pool import Job, Result

try:
    import distributed
except ImportError:
    raise BenchError(
        "--scheduler needs Dask: install fzn-solver with its extra, pip install '.[cluster]'"
    ) from None

_CONNECT_SECONDS = 10
_POLL_SECONDS = 0.05
_HEAD_COUNT_SECONDS = 1.0


class ClusterPool:
    def __init__(self, client: Any) -> None:  # noqa: ANN401
        self._client = client

    @property
    def size(self) -> int:
        return max(1, sum(map(int, self._client.nthreads().values())))

    def perform(
        self, jobs: Sequence[Job[Result]], stop: threading.Event
    ) -> Generator[Result, None, None]:
        waiting = enumerate(jobs)
        pending: list[Any] = []
        remaining = len(jobs)
        window, counted = 0, -_HEAD_COUNT_SECONDS
        try:
            while remaining:
                if time.monotonic() - counted > _HEAD_COUNT_SECONDS:
                    # A short queue keeps an instance's runs together, and few files in memory.
                    window = 2 * self.size
                    counted = time.monotonic()
                for order, job in itertools.islice(waiting, max(0, window - len(pending))):
                    pending.append(
                        self._client.submit(_perform, pack(job), pure=False, priority=-order)
                    )
                for future in [future for future in pending if future.done()]:
                    try:
                        result = future.result(timeout=_CONNECT_SECONDS)
                    except TimeoutError:  # Its worker died just now, so it is being run again.
                        continue
                    pending.remove(future)
                    remaining -= 1
                    yield result
                time.sleep(_POLL_SECONDS)
                if stop.is_set():
                    raise Interrupted
        except (BenchError, Interrupted):
            raise
        except (Exception, distributed.CancelledError) as error:
            raise BenchError(
                f"the cluster failed: {error or type(error).__name__}. Each worker needs "
                "MiniZinc and this version of fzn-solver; the same command resumes"
            ) from error


@contextmanager
def connect(address: str) -> Iterator[ClusterPool]:
    # The files travel inside the tasks on purpose: scattered data dies with its worker.
    warnings.filterwarnings("ignore", message="Sending large graph")
    client_class: Any = distributed.Client
    try:
        client = client_class(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise BenchError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=_CONNECT_SECONDS)
        except TimeoutError:
            raise BenchError(f"the Dask scheduler at {address} has no workers") from None
        yield ClusterPool(client)


class _Cancellation(threading.Event):
    """Set once nobody waits for the current task, so that its solver does not run on."""

    def __init__(self) -> None:
        super().__init__()
        worker: Any = distributed.get_worker()
        self._task = worker.state.tasks[worker.get_current_task()]

    def is_set(self) -> bool:
        if self._task.state == "cancelled":
            self.set()
        return super().is_set()


def _perform(job: Job[Result]) -> Result:
    return job.perform(_Cancellation())
