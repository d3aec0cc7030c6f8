"""The constraints that break symmetries, in the model's roots.

Each is the start of a lex-leader constraint (Crawford and others, 1996). They all use one order of
the roots, so the least of any solution's images satisfies them all.
"""

from collections.abc import Callable
from typing import NamedTuple


class Lexicographic(NamedTuple):
    """In the first pair that differs, the first root is less."""

    pairs: list[tuple[int, int]]

    def holds(self, value: Callable[[int], int]) -> bool:
        return [value(x) for x, _ in self.pairs] <= [value(y) for _, y in self.pairs]


class ValuePrecedence(NamedTuple):
    """No root has the value `after` until an earlier one has had `before`."""

    before: int
    after: int
    roots: list[int]

    def holds(self, value: Callable[[int], int]) -> bool:
        either = (v for v in map(value, self.roots) if v in (self.before, self.after))
        return next(either, self.before) == self.before


Ordering = Lexicographic | ValuePrecedence
