"""The groups of cells that the globals have in common."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from itertools import combinations
from typing import Any, NamedTuple, TypeVar

from fzn_solver.flatzinc.intset import INFINITY, IntSet
from fzn_solver.flatzinc.model import Operand
from fzn_solver.local.graph import Graph, Kind

#: The most pairs, buckets or equality tests that one constraint may take.
MOST_CELLS = 50_000
NOT_POSITIVE = IntSet.between(-INFINITY, 0)
NOT_NEGATIVE = IntSet.between(0, INFINITY)
NOT_ZERO = IntSet.between(0, 0).complement()

T = TypeVar("T")


class TooLarge(Exception):
    """The rest of a constraint is left out."""


class Matrix(NamedTuple):
    """The entries of elements."""

    data: int
    variables: list[int]


class Parts:
    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.known: dict[Hashable, Any] = {}

    def shared(self, key: Hashable, make: Callable[[], T]) -> T:
        """A key may hold the `id` of an argument, as the model outlives the translation."""
        if key not in self.known:
            self.known[key] = make()
        found: T = self.known[key]
        return found

    def cells(self, operands: Iterable[Operand]) -> list[int]:
        return [self.graph.operand(operand) for operand in operands]

    def afford(self, cells: int) -> None:
        if cells > MOST_CELLS:
            raise TooLarge

    def require(self, cell: int, values: IntSet) -> None:
        bounds = IntSet.between(*self.graph.bounds(cell))
        if bounds & values != bounds:
            self.graph.limit(self.graph.sum([(1, cell)]), values)

    def fail(self) -> None:
        self.require(self.graph.constant(1), NOT_POSITIVE)

    def difference(self, first: int, second: int) -> int:
        return self.graph.sum([(1, first), (-1, second)])

    def hull(self, cells: list[int]) -> range:
        bounds = [self.graph.bounds(cell) for cell in cells] or [(0, -1)]
        return range(min(low for low, _ in bounds), max(high for _, high in bounds) + 1)

    def loads(
        self, items: list[int], values: Sequence[int], weights: list[int] | None = None
    ) -> dict[int, int]:
        """By value, a new cell for the weight of the items that have it."""
        graph, weights = self.graph, weights or [1] * len(items)
        self.afford(len(values))
        if len(values) > 1 and max(values) - min(values) < 4 * len(values):
            return graph.tally(items, weights, min(values), max(values))
        self.afford(len(values) * len(items))
        pairs = list(zip(weights, items, strict=True))
        return {v: graph.sum([(w, graph.equals(item, v)) for w, item in pairs]) for v in values}

    def all_different(self, items: list[int], exempt: IntSet) -> None:
        graph, values = self.graph, self.hull(items)
        if len(values) <= min(len(items) ** 2, MOST_CELLS) or exempt:
            self.afford(len(values))
            at_most_one = IntSet.between(-INFINITY, 1)
            for value, load in self.loads(items, values).items():
                if value not in exempt:
                    graph.limit(load, at_most_one)
        else:
            for first, second in self.pairs(items):
                graph.limit(self.difference(first, second), NOT_ZERO)

    def pairs(self, items: list[T]) -> Iterable[tuple[T, T]]:
        self.afford(len(items) ** 2)
        return combinations(items, 2)

    def matrix(self, entries: list[int], row_base: int, column_base: int, columns: int) -> Matrix:
        graph = self.graph
        data = graph.store([row_base, column_base, len(entries) // columns, columns, *entries])
        bounds = {entry: graph.bounds(entry) for entry in entries}
        return Matrix(data, [entry for entry, (low, high) in bounds.items() if low < high])

    def element(self, row: int, column: int, matrix: Matrix) -> int:
        return self.graph.function(Kind.ELEMENT, [row, column, *matrix.variables], matrix.data)
