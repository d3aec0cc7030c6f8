"""How near a run came to the best known answer, and how soon. Each figure is from 0 to 1."""

from collections.abc import Iterable, Sequence
from statistics import fmean
from typing import NamedTuple

from fzn_solver.bench.analysis.judging import Row
from fzn_solver.bench.records import Goal, Points, Status, is_better, is_same


class Quality(NamedTuple):
    """Lower is better. A figure is None where it does not apply."""

    gap: float | None
    time_integral: float | None
    work_integral: float | None
    bound_gap: float | None


def quality(row: Row, limit: float) -> Quality:
    """Both integrals run to `limit`, as a unit of work is about a second."""
    run = row.run
    by_time = _steps(row, run.progress, run.first_seconds or run.wall_seconds)
    by_work = _steps(row, run.work_progress, run.work)
    has_work = (row.by_work or run.work is not None) and not row.is_shortened
    return Quality(
        gap=_gap(row, run.objective) if row.solved else 1.0,
        time_integral=_mean_gap(by_time, limit),
        work_integral=_mean_gap(by_work, limit) if has_work else None,
        bound_gap=_bound_gap(row),
    )


def qualities(rows: Sequence[Row], limit: float) -> list[Quality]:
    """Of one solver's runs. If it counts work, so does a run that ended before it said so."""
    found = [quality(row, limit) for row in rows]
    if all(each.work_integral is None for each in found):
        return found
    return [
        each._replace(work_integral=each.gap) if each.work_integral is None else each
        for each in found
    ]


def mean_quality(rows: Sequence[Row], limit: float) -> Quality:
    return Quality(*map(_mean_of_known, zip(*qualities(rows, limit), strict=True)))


def relative_distance(value: float, reference: float) -> float:
    """Over the larger magnitude, and 1 where the signs differ."""
    if is_same(value, reference):
        return 0.0
    return min(1.0, abs(value - reference) / max(abs(value), abs(reference)))


def has_false_bound(row: Row) -> bool:
    return row.run.status is not Status.OPTIMAL and is_better(
        row.goal, row.reference, row.run.bound
    )


def _gap(row: Row, objective: float | None) -> float:
    if objective is None or row.reference is None:
        return 0.0
    is_worse = is_better(row.goal, row.reference, objective)
    return relative_distance(objective, row.reference) if is_worse else 0.0


def _steps(row: Row, points: Points, answered: float | None) -> list[tuple[float, float]]:
    """When the gap changed, and to what."""
    if not row.solved:
        return []
    if points:
        return [(moment, _gap(row, objective)) for moment, objective in points]
    return [] if answered is None else [(answered, _gap(row, row.run.objective))]


def _mean_gap(steps: list[tuple[float, float]], limit: float) -> float:
    area, since, gap = 0.0, 0.0, 1.0
    for moment, reached in steps:
        until = min(max(moment, since), limit)
        area += gap * (until - since)
        since, gap = until, reached
    return (area + gap * (limit - since)) / limit


def _bound_gap(row: Row) -> float | None:
    if row.goal not in (Goal.MINIMIZE, Goal.MAXIMIZE) or row.is_shortened:
        return None
    if row.closed:
        return 0.0
    if row.faulty or row.run.bound is None or row.reference is None or has_false_bound(row):
        return 1.0
    return relative_distance(row.run.bound, row.reference)


def _mean_of_known(values: Iterable[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return fmean(known) if known else None
