"""The solutions of one solve, from however many engines."""

from collections.abc import Iterable
from typing import NamedTuple

from fzn_solver.flatzinc.model import Goal


class Solution(NamedTuple):
    #: The values of `Model.output_operands()`, with Booleans as 0 and 1.
    values: list[int]
    objective: int | None


class Harvest:
    def __init__(self, goal: Goal, limit: int, may_repeat: bool) -> None:
        """One engine never repeats a solution, so nothing need be remembered for it."""
        self.goal = goal
        self.limit = limit
        self.seen: set[tuple[int, ...]] | None = set() if may_repeat else None
        self.count = 0
        self.objective: int | None = None

    @property
    def is_full(self) -> bool:
        return self.goal == "satisfy" and 0 < self.limit <= self.count

    def admit(self, solution: Solution) -> bool:
        """Whether it is new, and when optimising, the best so far."""
        if solution.objective is not None:
            sign = -1 if self.goal == "minimize" else 1
            if self.objective is not None and sign * solution.objective <= sign * self.objective:
                return False
            self.objective = solution.objective
        elif self.seen is not None:
            if tuple(solution.values) in self.seen:
                return False
            self.seen.add(tuple(solution.values))
        self.count += 1
        return True

    def statistics(self, bounds: Iterable[int | None], is_exhausted: bool) -> dict[str, int]:
        """Each of `bounds` limits the objective of the solutions that are still to be found."""
        tightest, best = (max, min) if self.goal == "minimize" else (min, max)
        bound = tightest((each for each in bounds if each is not None), default=None)
        if self.objective is None:
            return {} if bound is None or is_exhausted else {"objectiveBound": bound}
        if is_exhausted:
            bound = self.objective
        known = {} if bound is None else {"objectiveBound": best(bound, self.objective)}
        return {"objective": self.objective, **known}
