"""Two solvers against each other, with the uncertainty of each difference."""

import itertools
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from statistics import fmean, geometric_mean

from fzn_solver.bench.analysis import scoring, uncertainty
from fzn_solver.bench.analysis.grid import Grid
from fzn_solver.bench.analysis.judging import Row
from fzn_solver.bench.analysis.quality import Quality, qualities
from fzn_solver.bench.analysis.uncertainty import Estimate, Units


@dataclass(frozen=True)
class Duel:
    """Everything is from `first`'s side; a time ratio below 1 means that it is quicker."""

    first: str
    second: str
    share: Estimate | None
    p_value: float
    won: int
    lost: int
    closed_difference: Estimate | None
    par2_difference: Estimate | None
    both_closed: int
    time_ratio: Estimate | None
    # A ratio and its instance.
    worst_ratio: tuple[float, str] | None
    best_ratio: tuple[float, str] | None
    #: For each field of `Quality`.
    quality_differences: dict[str, Estimate | None]
    by_work: bool
    by_family: bool
    units: int

    @property
    def winner(self) -> str | None:
        if self.share is None or self.p_value >= uncertainty.SIGNIFICANCE:
            return None
        return self.first if self.share.value > 0.5 else self.second


def duels(grid: Grid) -> list[Duel]:
    pairs = [_duel(grid, *labels) for labels in itertools.combinations(grid.labels, 2)]
    adjusted = uncertainty.holm([duel.p_value for duel in pairs])
    return [replace(duel, p_value=p) for duel, p in zip(pairs, adjusted, strict=True)]


def _duel(grid: Grid, first: str, second: str) -> Duel:
    limit = grid.settings.limit
    meetings = {
        instance.name: list(
            zip(grid.cell(instance, first), grid.cell(instance, second), strict=True)
        )
        for instance in grid.instances
    }

    def by_instance(measure: Callable[[Row, Row], float]) -> list[float]:
        return [fmean(measure(*pair) for pair in pairs) for pairs in meetings.values()]

    ours = by_instance(lambda a, b: scoring.complete_points(a, b, limit))
    theirs = by_instance(lambda a, b: scoring.complete_points(b, a, limit))
    margins = [round(a - b, 9) for a, b in zip(ours, theirs, strict=True)]
    ratios = {name: _ratio(pairs, limit) for name, pairs in meetings.items()}
    known_ratios = [(ratio, name) for name, ratio in ratios.items() if ratio is not None]
    by_family = len(grid.families()) >= uncertainty.FEWEST_FOR_INTERVAL
    units = Units([each.family if by_family else each.name for each in grid.instances])
    won_by_pair = [a + b for a, b in zip(ours, theirs, strict=True)]
    return Duel(
        first=first,
        second=second,
        share=uncertainty.ratio_of_sums(units.sums(ours), units.sums(won_by_pair)),
        p_value=uncertainty.sign_flip_p_value([round(each, 9) for each in units.sums(margins)]),
        won=sum(margin > 0 for margin in margins),
        lost=sum(margin < 0 for margin in margins),
        closed_difference=units.total(by_instance(lambda a, b: a.closed - b.closed)),
        par2_difference=units.mean(
            by_instance(lambda a, b: scoring.par2(a, limit) - scoring.par2(b, limit))
        ),
        both_closed=len(known_ratios),
        time_ratio=units.geometric_mean(list(ratios.values())),
        worst_ratio=max(known_ratios, default=None),
        best_ratio=min(known_ratios, default=None),
        quality_differences=_quality_differences(grid, first, second, units),
        by_work=grid.settings.work_limit is not None,
        by_family=by_family,
        units=len(set(units.of_instances)),
    )


def _ratio(pairs: list[tuple[Row, Row]], limit: float) -> float | None:
    both = [(a, b) for a, b in pairs if a.closed and b.closed]
    ratios = [scoring.spent(a, limit) / scoring.spent(b, limit) for a, b in both]
    return geometric_mean(ratios) if ratios else None


def _quality_differences(
    grid: Grid, first: str, second: str, units: Units
) -> dict[str, Estimate | None]:
    ours, theirs = (qualities(grid.column(label), grid.settings.limit) for label in (first, second))
    seeds = len(grid.seeds)

    def by_instance(field: int) -> Iterator[float | None]:
        for start in range(0, len(ours), seeds):
            pairs = [(ours[run][field], theirs[run][field]) for run in range(start, start + seeds)]
            known = [a - b for a, b in pairs if a is not None and b is not None]
            yield fmean(known) if known else None

    return {name: units.mean([*by_instance(field)]) for field, name in enumerate(Quality._fields)}
