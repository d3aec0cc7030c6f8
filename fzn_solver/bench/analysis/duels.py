"""Two solvers against each other, with the uncertainty of each difference."""

import itertools
from collections.abc import Callable
from dataclasses import dataclass, replace
from statistics import fmean, geometric_mean

from fzn_solver.bench.analysis import scoring, uncertainty
from fzn_solver.bench.analysis.grid import Grid
from fzn_solver.bench.analysis.judging import Row
from fzn_solver.bench.analysis.uncertainty import Estimate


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
    limit = grid.settings.time_limit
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
    ratios = []
    for name, pairs in meetings.items():
        both = [(a, b) for a, b in pairs if a.closed and b.closed]
        if both:
            each = (scoring.seconds(a, limit) / scoring.seconds(b, limit) for a, b in both)
            ratios.append((geometric_mean(each), name))
    return Duel(
        first=first,
        second=second,
        share=uncertainty.ratio_of_sums(ours, [a + b for a, b in zip(ours, theirs, strict=True)]),
        p_value=uncertainty.sign_flip_p_value(margins),
        won=sum(margin > 0 for margin in margins),
        lost=sum(margin < 0 for margin in margins),
        closed_difference=uncertainty.total(by_instance(lambda a, b: a.closed - b.closed)),
        par2_difference=uncertainty.mean(
            by_instance(lambda a, b: scoring.par2(a, limit) - scoring.par2(b, limit))
        ),
        both_closed=len(ratios),
        time_ratio=uncertainty.geometric_mean([ratio for ratio, _ in ratios]),
        worst_ratio=max(ratios, default=None),
        best_ratio=min(ratios, default=None),
    )
