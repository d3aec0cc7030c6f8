"""Which arms were played and what came of it, from the `arm_NAME_...` statistics."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from fzn_solver.bench.records import Run

_STATISTIC = re.compile(r"arm_(\w+)_cutoffs")
_WORK = re.compile(r"arm_(\w+)_work")
_PLAYS = re.compile(r"(\d{1,20})x([1-9]\d{0,19})")
#: Beyond this many, cutoffs are grouped by the power of two below them.
MOST_CUTOFFS = 16


class Account(NamedTuple):
    """Shares of the work and of the solutions, as means over the solves."""

    work: float
    solutions: float


def arm_accounts(runs: Iterable[Run]) -> dict[str, Account]:
    """Each kind of neighbourhood is listed too, and is also a part of `lns`."""
    solves = [solve for run in runs if (solve := _accounts(run))]
    names = sorted({name for solve in solves for name in solve})
    solved = sum(any(each.solutions for each in solve.values()) for solve in solves) or 1
    return {
        name: Account(
            sum(solve[name].work for solve in solves if name in solve) / len(solves),
            sum(solve[name].solutions for solve in solves if name in solve) / solved,
        )
        for name in names
    }


def _accounts(run: Run) -> dict[str, Account]:
    counts = {}
    for name, work in run.statistics.items():
        if match := _WORK.fullmatch(name):
            found = run.statistics.get(f"arm_{match[1]}_solutions")
            if isinstance(work, int | float) and isinstance(found, int):
                counts[match[1]] = work, found
    whole = [each for name, each in counts.items() if not name.startswith("lns_")]
    all_work, all_found = (sum(each[i] for each in whole) or 1 for i in (0, 1))
    return {name: Account(w / all_work, found / all_found) for name, (w, found) in counts.items()}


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
