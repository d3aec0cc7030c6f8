"""The bounds that range inference has found so far."""

from math import inf

from fzn_solver.flatzinc.intset import IntSet
from fzn_solver.flatzinc.items import Constraint, Variable
from fzn_solver.flatzinc.model import Operand
from fzn_solver.model.bounds.intervals import HUGE, Bound, Interval

#: The engine holds the values from -LIMIT to LIMIT.
LIMIT = 2**63 - 2


class Contradiction(Exception):
    """Some operand has no value left."""


def extent(values: IntSet) -> Interval:
    """The ends of a set that is not empty. One that lies past the limit counts as infinite."""
    low, high = values.ranges[0][0], values.ranges[-1][1]
    return (low if low >= -LIMIT else -inf), (high if high <= LIMIT else inf)


class RangeStore:
    def __init__(self, variables: list[Variable]) -> None:
        if not all(variable.domain.ranges for variable in variables):
            raise Contradiction
        self.intervals = [extent(variable.domain) for variable in variables]
        #: The constraint that is narrowing now.
        self.cause: Constraint | None = None
        #: By variable index, the last constraint to offer a finite bound past the limit.
        self.low_causes: dict[int, Constraint | None] = {}
        self.high_causes: dict[int, Constraint | None] = {}
        #: The variables narrowed, each with whether a bound changed its order of magnitude.
        self.changes: list[tuple[int, bool]] = []

    def get(self, x: Operand) -> Interval:
        return (x, x) if isinstance(x, int) else self.intervals[x.index]

    def narrow(self, x: Operand, low: Bound, high: Bound) -> None:
        old_low, old_high = self.get(x)
        if low <= old_low and high >= old_high:
            return
        if isinstance(x, int) or low > high or low > old_high or high < old_low:
            raise Contradiction
        if low > old_low:
            if not -LIMIT <= low <= LIMIT:
                self.low_causes[x.index] = self.cause
                low = old_low if low < -HUGE else min(low, HUGE)
        else:
            low = old_low
        if high < old_high:
            if not -LIMIT <= high <= LIMIT:
                self.high_causes[x.index] = self.cause
                high = old_high if high > HUGE else max(high, -HUGE)
        else:
            high = old_high
        if low != old_low or high != old_high:
            self.intervals[x.index] = (low, high)
            self.changes.append((x.index, _is_leap(old_low, low) or _is_leap(old_high, high)))

    def overflow(self) -> Constraint | None:
        """A constraint whose bound past the limit has not been bettered since."""
        for side, causes in enumerate((self.low_causes, self.high_causes)):
            for index, cause in causes.items():
                if cause is not None and abs(self.intervals[index][side]) > LIMIT:
                    return cause
        return None


def _is_leap(old: Bound, new: Bound) -> bool:
    if isinstance(old, float) or isinstance(new, float):
        return old != new
    return old.bit_length() != new.bit_length()
