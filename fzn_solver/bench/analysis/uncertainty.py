"""Paired tests and intervals. Draws are seeded, so reports repeat."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

SIGNIFICANCE = 0.05

_DRAWS = 10_000
_BATCH = 500
_LARGEST_EXACT_TEST = 14
# With fewer, even a clean sweep is likelier than one in twenty, and a bootstrap misleads.
FEWEST_FOR_INTERVAL = 6


@dataclass(frozen=True)
class Estimate:
    """A value and its 95% confidence interval, if there are units enough for one."""

    value: float
    interval: tuple[float, float] | None


def ratio_of_sums(numerators: Sequence[float], denominators: Sequence[float]) -> Estimate | None:
    """With a percentile bootstrap interval. None if the denominators are all zero."""
    top, bottom = np.asarray(numerators, dtype=float), np.asarray(denominators, dtype=float)
    if not bottom.any():
        return None
    value = float(top.sum() / bottom.sum())
    if np.count_nonzero(bottom) < FEWEST_FOR_INTERVAL:
        return Estimate(value, None)
    random = np.random.default_rng(0)
    ratios = []
    for _ in range(_DRAWS // _BATCH):
        picks = random.integers(len(top), size=(_BATCH, len(top)))
        tops, bottoms = top[picks].sum(axis=1), bottom[picks].sum(axis=1)
        ratios.append(tops[bottoms > 0] / bottoms[bottoms > 0])
    low, high = np.quantile(np.concatenate(ratios), [SIGNIFICANCE / 2, 1 - SIGNIFICANCE / 2])
    return Estimate(value, (float(low), float(high)))


def mean(values: Sequence[float]) -> Estimate | None:
    return ratio_of_sums(values, [1] * len(values))


@dataclass(frozen=True)
class Units:
    """What is resampled: instances that belong together are drawn together."""

    #: The name of each instance's unit.
    of_instances: Sequence[str]

    def sums(self, values: Sequence[float | None]) -> list[float]:
        sums = dict.fromkeys(self.of_instances, 0.0)
        for unit, value in zip(self.of_instances, values, strict=True):
            sums[unit] += value or 0
        return list(sums.values())

    def mean(self, values: Sequence[float | None]) -> Estimate | None:
        """Over the instances that have a value."""
        return ratio_of_sums(self.sums(values), self.sums([each is not None for each in values]))

    def total(self, values: Sequence[float]) -> Estimate | None:
        return self.mean([value * len(values) for value in values])

    def geometric_mean(self, values: Sequence[float | None]) -> Estimate | None:
        logs = self.mean([None if value is None else math.log(value) for value in values])
        if logs is None:
            return None
        interval = logs.interval and (math.exp(logs.interval[0]), math.exp(logs.interval[1]))
        return Estimate(math.exp(logs.value), interval)


def sign_flip_p_value(differences: Sequence[float]) -> float:
    """Two-sided: how often the sum is as far from zero when each pair may swap sides."""
    nonzero = np.array([difference for difference in differences if difference], dtype=float)
    count = len(nonzero)
    observed = abs(nonzero.sum()) - 1e-9
    if count <= _LARGEST_EXACT_TEST:
        flips = np.arange(2**count)[:, None] >> np.arange(count) & 1
        return float(np.mean(np.abs((2 * flips - 1) @ nonzero) >= observed))
    random = np.random.default_rng(0)
    extreme = sum(
        int(np.sum(np.abs(random.choice([-1, 1], size=(_BATCH, count)) @ nonzero) >= observed))
        for _ in range(_DRAWS // _BATCH)
    )
    return (extreme + 1) / (_DRAWS + 1)


def holm(p_values: Sequence[float]) -> list[float]:
    """Holm's correction: among many pairs, some would look different by luck."""
    adjusted = [0.0] * len(p_values)
    floor = 0.0
    for rank, index in enumerate(sorted(range(len(p_values)), key=p_values.__getitem__)):
        floor = adjusted[index] = min(1.0, max(floor, (len(p_values) - rank) * p_values[index]))
    return adjusted
