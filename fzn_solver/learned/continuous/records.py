"""What a solve leaves behind: the work of each arm, and its credit for the progress."""

from collections import defaultdict
from typing import NamedTuple, get_args

from fzn_solver.options.start import OpeningKind
from fzn_solver.strategies.accounts import Accounts, Gain

OPENINGS = get_args(OpeningKind)
#: The part of an optimisation's credit that is for bounds and the proof, if it is open or closed.
PROOF_PARTS = 0.1, 0.5


class Record(NamedTuple):
    work: float
    is_closed: bool
    objective: int | None
    #: By arm, and by kind of neighbourhood. The arms' credits add up to 1 at most.
    works: dict[str, float]
    credits: dict[str, float]
    #: By kind of neighbourhood, the share of the variables that it freed at its last gain.
    sizes: dict[str, float]
    #: By opening, how far its solution was from the last, from 0 to 1. It is 1 if there was none,
    #: and absent if it only failed to beat another's.
    opening_gaps: dict[str, float]

    @property
    def best_opening(self) -> str | None:
        gaps = self.opening_gaps
        return min((kind for kind in gaps if gaps[kind] < 1), key=gaps.__getitem__, default=None)


def record_of(accounts: Accounts, is_closed: bool, objective: int | None) -> Record:
    """It copies what it reads, as the search may still be running."""
    search, gains, under_way = accounts.search, accounts.gains.copy(), accounts.under_way.copy()
    works = {name: spent for name, (spent, *_) in accounts.totals.copy().items()}
    works |= {name: search.work_units - since for name, since in under_way.items()}
    proofs, openings = accounts.proofs.copy(), accounts.openings.copy()
    if is_closed and under_way:
        closer = next(iter(under_way))
        proofs[closer] = proofs.get(closer, 0) + (sum(proofs.values()) or 1)
        if closer in OPENINGS and objective is None:
            openings[closer] = search.solutions
    proof_part = float(is_closed) if objective is None else PROOF_PARTS[is_closed]
    credits: dict[str, float] = defaultdict(float)
    for name, progress in proofs.items():
        credits[name] += proof_part * progress / sum(proofs.values())
    for name, share in _shares_of_gain(gains).items():
        credits[name] += (1 - proof_part) * share
    gaps = {kind: _gap(solution, gains, objective) for kind, solution in openings.items()}
    sizes = accounts.sizes.copy()
    return Record(search.work_units, is_closed, objective, works, dict(credits), sizes, gaps)


def _shares_of_gain(gains: list[Gain]) -> dict[str, float]:
    """The primal integral is the sum of each gain times the work before it: that is its worth."""
    gains = [gain for gain in gains if gain.finder not in OPENINGS]
    total = sum({gain.solution: gain.size * gain.work_units for gain in gains}.values())
    shares: dict[str, float] = defaultdict(float)
    for gain in gains:
        shares[gain.finder] += gain.size * gain.work_units / total
    return shares


def _gap(solution: int, gains: list[Gain], objective: int | None) -> float:
    later = sum({gain.solution: gain.size for gain in gains if gain.solution > solution}.values())
    return later / (later + abs(objective or 0) + 1) if solution else 1
