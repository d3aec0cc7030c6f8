from collections.abc import Callable, Iterable
from enum import IntEnum

from fzn_solver.flatzinc.intset import IntSet
from fzn_solver.flatzinc.model import Operand
from fzn_solver.model.domains import ModelDomains

#: By root, a part of its domain that has every solution still wanted; None for all of it.
Narrowed = Callable[[int], IntSet | None]

class Kind(IntEnum):
    """The functions. `graph.pxd` gives their inputs and data."""

    ELEMENT = ...
    MAXIMUM = ...
    MINIMUM = ...
    TIMES = ...
    DIVIDE = ...
    MODULO = ...
    FIRST_NONZERO = ...
    TABLE = ...
    CUMULATIVE = ...
    CIRCUIT = ...

class Graph:
    """Cells are known by their numbers. A number that is too large raises `OverflowError`."""

    def __init__(self, domains: ModelDomains, narrowed: Narrowed | None = None) -> None: ...
    def constant(self, value: int) -> int: ...
    def operand(self, operand: Operand) -> int: ...
    def sum(self, terms: list[tuple[int, int]], constant: int = 0) -> int:
        """A new cell. Each term is a coefficient and a cell."""

    def function(self, kind: Kind, inputs: list[int], data: int = 0) -> int:
        """A new cell. `data` comes from `store`."""

    def equals(self, cell: int, value: int) -> int: ...
    def tally(self, items: list[int], weights: list[int], low: int, high: int) -> dict[int, int]:
        """By value, a new cell for the weight of the items that have it."""

    def limit(self, cell: int, values: IntSet) -> int:
        """Make it a violation for a new cell to be outside the values. Returns the cell."""

    def equate(self, cell: int, operand: Operand) -> None:
        """The operand is the cell's result, and will be computed from it if that is possible."""

    def store(self, numbers: Iterable[int]) -> int: ...
    def bounds(self, cell: int) -> tuple[int, int]: ...
    def maximise(self, gain: int) -> None:
        """`gain` is as in `Objective`."""

    @property
    def size(self) -> int:
        """A measure of its memory, and of the work to build it."""

    def free_roots(self) -> list[int]:
        """The variables that are searched."""

    def implied_roots(self) -> list[int]:
        """The computed Booleans that the free variables do not decide in the engine."""
