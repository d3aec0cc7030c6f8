"""What earlier solves suggest to free search. None of it can change an answer."""

from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import Literal, NamedTuple

#: A past solution as it was, as a warm start or with conflicts resolved first; the order of its
#: times; or the objective's terms at their cheapest.
OpeningKind = Literal["reuse", "values", "order", "cheapest"]


class Opening(NamedTuple):
    """A dive for a first solution, before any arm has worked."""

    kind: OpeningKind
    #: By output operand, the value that it once had.
    values: Sequence[int | None] = ()


class Start(NamedTuple):
    openings: tuple[Opening, ...] = ()
    #: The work units after which no opening goes on.
    opening_work: float = 0
    #: By kind of neighbourhood: its credit for past gains, and the share of variables to free.
    credits: Mapping[str, float] = MappingProxyType({})
    sizes: Mapping[str, float] = MappingProxyType({})
    #: Whether presolve keeps to the passes that every search gets.
    skips_rules: bool = False
    #: For the statistics: the past solves and trials, or None without continuous search, and the
    #: names of the changes that `learn` installed.
    examples: int | None = None
    changes: str = ""


#: The credit that the usual weights count for.
PRIOR_CREDIT = 1.5


def credited(weights: Mapping[str, float], credits: Mapping[str, float]) -> dict[str, float]:
    """The weights, moved towards the arms that have credit. Their sum stays the same."""
    total, earned = sum(weights.values()), sum(credits.get(name, 0) for name in weights)
    trust = earned / (earned + PRIOR_CREDIT)
    return {
        name: (1 - trust) * weight + total * credits.get(name, 0) / (earned + PRIOR_CREDIT)
        for name, weight in weights.items()
    }
