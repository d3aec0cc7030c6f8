from collections.abc import Iterable
from typing import Literal

from fzn_solver.posting.builder import Builder

def post_sum(
    builder: Builder,
    terms: Iterable[tuple[int, int]],
    comparison: Literal["<=", "==", "!="],
    constant: int,
    condition: int = 0,
    is_equivalence: bool = False,
) -> None:
    """Post `condition -> sum(coefficient * handle) <comparison> constant`, or the equivalence.

    A literal counts as 0..1 when it is even, and as -1..0 when it is odd.
    """

def post_exclusive_pairs(builder: Builder, literals: list[int]) -> None:
    """At most one of the literals is true, by a clause for each pair."""
