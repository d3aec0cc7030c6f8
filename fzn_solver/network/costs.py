"""Finds the sum that limits the goal, for core-guided search."""

from collections import deque
from typing import NamedTuple

from fzn_solver.network.builder import Builder

#: Far enough under 64 bits for any regrouping of the sum.
LARGEST = 2**56


class Costs(NamedTuple):
    """`scale * goal + sum(weight * cost) <= limit`, with positive weights, by the cost's handle."""

    scale: int
    weights: dict[int, int]
    limit: int


class _Inequality(NamedTuple):
    terms: list[tuple[int, int]]
    constant: int
    #: The integers that the other terms seem to add up to: each is alone in its sign.
    totals: list[int]


def find_costs(builder: Builder, goal: int) -> Costs | None:
    """A cost that is itself a sum is replaced by its terms. Any such choice is sound."""
    sums = _Sums(builder)
    top = max(sums.having(goal), key=lambda each: len(each.terms), default=None)
    if top is None:
        return None
    scale, limit = next(weight for weight, x in top.terms if x == goal), top.constant
    pending = deque((weight, x) for weight, x in top.terms if x != goal)
    opened = {goal >> 1}
    coefficients: dict[int, int] = {}
    while pending:
        builder.checkpoint()
        weight, x = pending.popleft()
        inner = None if x >> 1 in opened else sums.defining(x)
        if inner is None or any(y >> 1 in opened for _, y in inner.terms):
            coefficients[x & ~1] = coefficients.get(x & ~1, 0) + (-weight if x & 1 else weight)
        else:
            opened.add(x >> 1)
            pending += [(weight * factor, y) for factor, y in inner.terms if y != x ^ 1]
            limit += weight * inner.constant
    weights = {x ^ (c < 0): abs(c) for x, c in coefficients.items() if c}
    terms = [*weights.items(), (goal, scale)]
    size = sum(weight * max(1, builder.ub(x), -builder.lb(x)) for x, weight in terms)
    return Costs(scale, weights, limit) if size + abs(limit) < LARGEST else None


class _Sums:
    """Reads each posted sum once."""

    def __init__(self, builder: Builder) -> None:
        self.builder = builder
        self.known: dict[object, _Inequality | None] = {}

    def having(self, x: int) -> list[_Inequality]:
        propagators = self.builder.store.charged_by(x)
        for propagator in propagators:
            if propagator not in self.known:
                posted = propagator.inequality(self.builder.store)
                self.known[propagator] = posted and self.read(*posted)
        return [each for each in map(self.known.get, propagators) if each is not None]

    def defining(self, x: int) -> _Inequality | None:
        if self.builder.is_literal(x):
            return None
        found = [each for each in self.having(x ^ 1) if x in each.totals]
        return found[0] if len(found) == 1 else None

    def read(self, terms: list[tuple[int, int]], constant: int) -> _Inequality:
        by_sign: tuple[list[tuple[int, int]], ...] = ([], [])
        for weight, x in terms:
            if not self.builder.is_literal(x):
                by_sign[x & 1].append((weight, x))
        alone = [group[0] for group in by_sign if len(group) == 1]
        return _Inequality(terms, constant, [x ^ 1 for weight, x in alone if weight == 1])
