"""The objective as a sum of costs.

A variable here is a number x, and `x ^ 1` is its negation. That fits the model's roots and an
engine's handles alike.
"""

from collections import deque
from collections.abc import Callable, Iterable
from typing import NamedTuple

from fzn_solver.flatzinc.model import Operand, Sense
from fzn_solver.model.domains import ModelDomains
from fzn_solver.model.rows import Rows, SumIndex

#: `sum(weight * x) <= constant`, with positive weights.
Inequality = tuple[list[tuple[int, int]], int]


class Costs(NamedTuple):
    """`scale * gain + sum(weight * cost) <= limit`, where the gain is to be maximised."""

    scale: int
    #: Positive, by cost.
    weights: dict[int, int]
    limit: int


class Objective(NamedTuple):
    sense: Sense
    operand: Operand
    #: The variable to maximise: twice a root, plus 1 for its negation. None for a constant.
    gain: int | None
    costs: Costs | None


def objective_of(
    sense: Sense,
    operand: Operand,
    rows: Rows,
    domains: ModelDomains,
    checkpoint: Callable[[], None],
) -> Objective:
    if isinstance(operand, int):
        return Objective(sense, operand, None, None)
    root, scale, _ = domains.view(operand)
    gain, index = 2 * root + ((scale < 0) ^ (sense == "minimize")), SumIndex(rows, domains)
    sums = Sums(lambda x: domains.is_boolean_root(x >> 1))
    seen = set()

    def having(x: int) -> list[Inequality]:
        checkpoint()
        for place in index.places_of(x >> 1):
            if place not in seen:
                seen.add(place)
                sums.add(index.inequalities(place))
        return sums.having(x)

    return Objective(sense, operand, gain, open_sums(gain, having, sums.is_total))


class Sums:
    """Inequalities, by the integers that they hold."""

    def __init__(self, is_boolean: Callable[[int], bool]) -> None:
        self.is_boolean = is_boolean
        self.by_term: dict[int, list[Inequality]] = {}
        self.totals: dict[int, list[int]] = {}

    def add(self, inequalities: Iterable[Inequality]) -> None:
        for inequality in inequalities:
            by_sign: tuple[list[tuple[int, int]], ...] = ([], [])
            for weight, x in inequality[0]:
                if not self.is_boolean(x):
                    by_sign[x & 1].append((weight, x))
                    self.by_term.setdefault(x, []).append(inequality)
            alone = [group[0] for group in by_sign if len(group) == 1]
            self.totals[id(inequality)] = [x ^ 1 for weight, x in alone if weight == 1]

    def having(self, x: int) -> list[Inequality]:
        return self.by_term.get(x, [])

    def is_total(self, x: int, inequality: Inequality) -> bool:
        """Whether the other terms seem to add up to x: it is the only integer of its sign."""
        return x in self.totals[id(inequality)]


def open_sums(
    gain: int,
    having: Callable[[int], list[Inequality]],
    is_total: Callable[[int, Inequality], bool],
) -> Costs | None:
    """A cost that is itself a sum is replaced by its terms. Any such choice is sound."""
    top = max(having(gain), key=lambda each: len(each[0]), default=None)
    if top is None:
        return None
    terms, limit = top
    scale = next(weight for weight, x in terms if x == gain)
    pending = deque((weight, x) for weight, x in terms if x != gain)
    opened = {gain >> 1}
    coefficients: dict[int, int] = {}
    while pending:
        weight, x = pending.popleft()
        found = [] if x >> 1 in opened else [each for each in having(x ^ 1) if is_total(x, each)]
        if len(found) != 1 or any(y >> 1 in opened for _, y in found[0][0]):
            coefficients[x & ~1] = coefficients.get(x & ~1, 0) + (-weight if x & 1 else weight)
        else:
            opened.add(x >> 1)
            pending += [(weight * factor, y) for factor, y in found[0][0] if y != x ^ 1]
            limit += weight * found[0][1]
    return Costs(scale, {x ^ (c < 0): abs(c) for x, c in coefficients.items() if c}, limit)
