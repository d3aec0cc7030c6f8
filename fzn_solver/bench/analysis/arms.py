"""Which arms were played and what came of it, from the `arm_NAME_...` statistics."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from statistics import fmean
from typing import NamedTuple

from fzn_solver.bench.records import Run, as_number

_STATISTIC = re.compile(r"arm_(\w+)_cutoffs")
_AMOUNT = re.compile(r"arm_(\w+)_(work|solutions|gain)")
_PLAYS = re.compile(r"(\d{1,20})x([1-9]\d{0,19})")
#: Beyond this many, cutoffs are grouped by the power of two below them.
MOST_CUTOFFS = 16


class Account(NamedTuple):
    """Shares of a solve's work, solutions and gain in the objective, as means over the solves."""

    work: float
    solutions: float
    #: None if no solve improved on its first solution, or the solver does not say.
    gain: float | None


def arm_accounts(runs: Iterable[Run]) -> dict[str, Account]:
    """Each kind of neighbourhood is listed too, and is also a part of `lns`."""
    solves = [run for run in runs if _shares(run, "work")]
    work, solutions, gain = (_mean_shares(solves, figure) for figure in Account._fields)
    return {
        name: Account(work[name], solutions.get(name, 0), gain.get(name, 0) if gain else None)
        for name in sorted(work)
    }


def _mean_shares(runs: list[Run], figure: str) -> dict[str, float]:
    """Over the solves that have any of it."""
    solves = [shares for run in runs if (shares := _shares(run, figure))]
    names = {name for shares in solves for name in shares}
    return {name: fmean(shares.get(name, 0) for shares in solves) for name in names}


def _shares(run: Run, figure: str) -> dict[str, float]:
    amounts = {
        match[1]: amount
        for name, value in run.statistics.items()
        if (match := _AMOUNT.fullmatch(name)) and match[2] == figure
        if (amount := as_number(value)) is not None
    }
    whole = sum(amount for name, amount in amounts.items() if not name.startswith("lns_"))
    return {name: amount / whole for name, amount in amounts.items()} if whole > 0 else {}


def arm_shares(runs: Iterable[Run]) -> dict[int, dict[str, float]]:
    """By cutoff, ascending. Each solve that reached a cutoff has the same weight there.

    Solves whose arms are given work are left out: each of those arms has cutoffs of its own.
    """
    solves = [list(_plays(run)) for run in runs if not _shares(run, "work")]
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
