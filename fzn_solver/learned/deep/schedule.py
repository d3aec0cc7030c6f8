"""How long each job, and each part of it, may take."""

from collections.abc import Iterator
from time import monotonic
from typing import NamedTuple

from fzn_solver.options.budgets import Budget
from fzn_solver.options.plan import DeepPlan

GROWTH = 1.5
FIRST_NODES = 100_000
FIRST_SHARE_OF_LIMIT = 1 / 16
SHORTEST_SECONDS = 0.01
PROBE_SHARE = 0.1
FIT_SHARE = 0.1


class Job(NamedTuple):
    whole: Budget
    probe: Budget
    #: None if the job must repeat exactly, and so cannot look at the clock.
    fit_seconds: float | None


def jobs(plan: DeepPlan, deadline: float | None) -> Iterator[Job]:
    probe, whole = plan.probe, plan.job
    for length in _lengths(probe, whole, deadline):
        fit_seconds = FIT_SHARE * length.size if length.unit == "seconds" else None
        yield Job(length, probe or length.times(PROBE_SHARE), fit_seconds)


def _lengths(
    probe: Budget | None, whole: Budget | None, deadline: float | None
) -> Iterator[Budget]:
    """Without a deadline they grow: only a job that is long enough can finish a proof."""
    if whole is None and probe is not None:
        whole = probe.times(1 / PROBE_SHARE)
    if deadline is None:
        length = whole or Budget(FIRST_NODES, "nodes")
        while True:
            yield length
            length = length.times(GROWTH)
    while whole is not None:
        yield whole
    seconds = max(FIRST_SHARE_OF_LIMIT * (deadline - monotonic()), SHORTEST_SECONDS)
    while True:
        left = deadline - monotonic()
        is_last = 0 < left < seconds * (1 + GROWTH)
        yield Budget(left if is_last else seconds, "seconds")
        seconds *= GROWTH
