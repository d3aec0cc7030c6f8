"""Each solver's totals, and those of the virtual best solver. Seeds are averaged."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cmp_to_key, partial

from fzn_solver.bench.analysis import scoring
from fzn_solver.bench.analysis.grid import Grid
from fzn_solver.bench.analysis.judging import Row
from fzn_solver.bench.analysis.quality import Quality, mean_quality
from fzn_solver.bench.records import Status, Verdict

VIRTUAL_BEST = "virtual best"


@dataclass(frozen=True)
class Standing:
    """`faulty`, `failed` and `unchecked` count runs. The virtual best is not rated."""

    label: str
    closed: float
    solved: float
    par2: float
    points: float | None
    incomplete_points: float | None
    faulty: int
    failed: int
    unchecked: int
    quality: Quality | None


def standings(grid: Grid) -> list[Standing]:
    """Most points first; the virtual best last, if there is more than one solver."""
    table = [_standing(grid, label, grid.column(label), rated=True) for label in grid.labels]
    table.sort(key=lambda standing: (-(standing.points or 0), standing.par2))
    if len(table) > 1:
        table.append(_standing(grid, VIRTUAL_BEST, virtual_best(grid), rated=False))
    return table


def virtual_best(grid: Grid) -> list[Row]:
    """For each instance and seed, the best answer, and of equal answers the quickest."""
    rank = cmp_to_key(partial(scoring.compare, limit=grid.settings.limit))
    return [max(rows, key=rank) for rows in zip(*map(grid.column, grid.labels), strict=True)]


def _standing(grid: Grid, label: str, rows: list[Row], *, rated: bool) -> Standing:
    limit, seeds = grid.settings.limit, len(grid.seeds)
    rivals = [grid.column(other) for other in grid.labels if other != label] if rated else []
    own = rows if rated else []

    def points(procedure: Callable[[Row, Row, float], float]) -> float | None:
        meetings = [pair for rival in rivals for pair in zip(rows, rival, strict=True)]
        return sum(procedure(*pair, limit) for pair in meetings) / seeds if rivals else None

    return Standing(
        label=label,
        closed=sum(row.closed for row in rows) / seeds,
        solved=sum(row.solved for row in rows) / seeds,
        par2=sum(scoring.par2(row, limit) for row in rows) / len(rows),
        points=points(scoring.complete_points),
        incomplete_points=points(scoring.incomplete_points),
        faulty=sum(row.faulty for row in own),
        failed=sum(row.run.status in (Status.ERROR, Status.MEMOUT) for row in own),
        unchecked=sum(row.solution_check is Verdict.UNCHECKED for row in own),
        quality=mean_quality(rows, limit) if rated else None,
    )
