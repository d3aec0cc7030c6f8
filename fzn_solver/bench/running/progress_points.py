"""A run's improving solutions, as pairs of a time or an amount of work and an objective."""

import re
from collections.abc import Sequence

from fzn_solver.bench.records import Points

MOST_POINTS = 200

_PAIR = re.compile(r"(\d+\.?\d*(?:e[-+]?\d{1,2})?):(-?\d{1,30})(\.\d+)?(e[-+]?\d{1,3})?")


def parse_trace(text: str) -> list[tuple[float, float]]:
    """From the statistic `objectiveTrace`."""
    pairs = (_PAIR.fullmatch(word) for word in text.strip('"').split())
    return [(float(pair[1]), _objective(pair)) for pair in pairs if pair]


def _objective(pair: re.Match[str]) -> float:
    return float(pair[0].partition(":")[2]) if pair[3] or pair[4] else int(pair[2])


def thin(points: Sequence[tuple[float, float]]) -> Points:
    """An objective that creeps by one can improve a million times.

    It keeps the last of each equal interval, so no improvement is put off by more than one.
    """
    if len(points) <= MOST_POINTS:
        return tuple(points)
    start = points[0][0]
    width = (points[-1][0] - start) / (MOST_POINTS - 2) or 1
    return (points[0], *{int((point[0] - start) / width): point for point in points[1:]}.values())
