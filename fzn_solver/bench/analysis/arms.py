"""Which arms a bandit played at each cutoff, from the `arm_NAME_cutoffs` statistics."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable

from fzn_solver.bench.records import Run

_STATISTIC = re.compile(r"arm_(\w+)_cutoffs")
_PLAYS = re.compile(r"(\d{1,20})x([1-9]\d{0,19})")
#: Beyond this many, cutoffs are grouped by the power of two below them.
MOST_CUTOFFS = 16


def arm_shares(runs: Iterable[Run]) -> dict[int, dict[str, float]]:
    """By cutoff, ascending. Each solve that reached a cutoff has the same weight there."""
    solves = [list(_plays(run)) for run in runs]
    is_grouped = len({cutoff for solve in solves for cutoff, _, _ in solve}) > MOST_CUTOFFS
    weights: dict[int, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    for solve in solves:
        counts: dict[int, Counter[str]] = defaultdict(Counter)
        for cutoff, arm, count in solve:
            counts[1 << cutoff.bit_length() >> 1 if is_grouped else cutoff][arm] += count
        for cutoff, by_arm in counts.items():
            for arm, count in by_arm.items():
                weights[cutoff][arm] += count / by_arm.total()
    return {
        cutoff: {arm: weight / sum(by_arm.values()) for arm, weight in by_arm.items()}
        for cutoff, by_arm in sorted(weights.items())
    }


def _plays(run: Run) -> Iterable[tuple[int, str, int]]:
    for name, value in run.statistics.items():
        if match := _STATISTIC.fullmatch(name):
            for cutoff, count in _PLAYS.findall(str(value)):
                yield int(cutoff), match[1], int(count)
