"""When a trial counts as an improvement on the classifier's own solve."""

from typing import NamedTuple

#: The paper's tolerance is at most a minute. This is about a minute's work on one core.
MINUTE_OF_WORK = 1_500_000_000


class Ending(NamedTuple):
    #: Solved, proved optimal, or proved to have no solution.
    is_closed: bool
    work: int
    #: The best objective found, negated if it is minimised.
    value: int | None

    @property
    def has_answer(self) -> bool:
        return self.is_closed or self.value is not None


def losing_work(baseline: Ending) -> int:
    """A trial that has done this much work has nothing more to win."""
    tolerance = min(baseline.work, MINUTE_OF_WORK) if baseline.is_closed else 0
    return baseline.work + tolerance


def was_right(baseline: Ending, is_beaten: bool) -> bool:
    """The label of the classifier's own choice, without which it could never be confirmed."""
    return baseline.is_closed or (baseline.has_answer and not is_beaten)


def improves(trial: Ending, baseline: Ending) -> bool:
    """For a trial that was cut off at `losing_work`."""
    if baseline.is_closed:
        return trial.is_closed and trial.work < losing_work(baseline)
    if trial.is_closed:
        return True
    return trial.value is not None and (baseline.value is None or trial.value > baseline.value)
