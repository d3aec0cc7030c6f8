"""How runs divide their time, from their statistics."""

from collections.abc import Iterable
from statistics import fmean, median
from typing import NamedTuple

from fzn_solver.bench.records import Run, as_number

_STATISTICS = ("deepProbeTime", "deepFitTime", "solveTime")


class TimeSplit(NamedTuple):
    runs: int
    #: Seconds of probing, fitting and search.
    parts: tuple[float, float, float]

    @property
    def overhead(self) -> float:
        return sum(self.parts[:2]) / (sum(self.parts) or 1)


def time_split(runs: Iterable[Run]) -> TimeSplit | None:
    found = (
        [time for name in _STATISTICS if isinstance(time := run.statistics.get(name), int | float)]
        for run in runs
    )
    times = [each for each in found if len(each) == len(_STATISTICS)]
    if not times:
        return None
    probing, fitting, solving = map(sum, zip(*times, strict=True))
    return TimeSplit(len(times), (probing, fitting, max(solving - probing - fitting, 0)))


def steering_share(runs: Iterable[Run]) -> float | None:
    """The median instance's share of solving time spent on steering the search."""
    shares: dict[str, list[float]] = {}
    for run in runs:
        steering, solving, nodes = (
            as_number(run.statistics.get(name)) for name in ("steeringTime", "solveTime", "nodes")
        )
        if steering is not None and solving and nodes:
            shares.setdefault(run.key.instance, []).append(steering / solving)
    return median(map(fmean, shares.values())) if shares else None
