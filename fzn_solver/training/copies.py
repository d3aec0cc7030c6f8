"""Doing things in forked copies of this process, which leaves its engine as it was."""

import os
import pickle
import resource
import signal
from collections.abc import Callable
from typing import TypeVar

#: Ends a process, even inside compiled code, when its processor time is up.
OVERRUN_SIGNAL = signal.SIGPROF

Result = TypeVar("Result")


class Copies:
    """Only one of the copies runs at a time, so they share one clock of processor time."""

    def __init__(self, most_seconds: float) -> None:
        self.most_seconds = most_seconds
        self.inherited = 0.0
        self.inherited = -self.seconds()
        self._arm()

    def seconds(self) -> float:
        usages = map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
        return self.inherited + sum(usage.ru_utime + usage.ru_stime for usage in usages)

    def perform(self, action: Callable[[], Result]) -> Result:
        """Raises what the action raises, or `TimeoutError` if it overruns."""
        reading, writing = os.pipe()
        seconds = self.seconds()
        child = os.fork()
        if child == 0:
            try:
                self.inherited = seconds
                self._arm()
                with open(writing, "wb") as answers:
                    pickle.dump(_outcome(action), answers)
            finally:
                os._exit(0)
        os.close(writing)
        with open(reading, "rb") as pipe:
            answer = pipe.read()
        status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        if status == -OVERRUN_SIGNAL:
            raise TimeoutError
        if not answer:
            raise ChildProcessError(f"a trial ended with status {status}")
        result: Result
        result, failure = pickle.loads(answer)
        if failure is not None:
            raise failure
        return result

    def _arm(self) -> None:
        signal.setitimer(signal.ITIMER_PROF, max(self.most_seconds - self.seconds(), 0.001))


def _outcome(action: Callable[[], Result]) -> tuple[Result | None, Exception | None]:
    try:
        return action(), None
    except Exception as error:
        return None, error
