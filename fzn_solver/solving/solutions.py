"""The solutions of one solve, from however many engines."""

from collections.abc import Iterable
from typing import NamedTuple

from fzn_solver.flatzinc.model import Sense
from fzn_solver.options.plan import Stopping


class Solution(NamedTuple):
    #: The values of `Model.output_operands()`, with Booleans as 0 and 1.
    values: list[int]
    objective: int | None
    #: The work units that its engine had used.
    work: float = 0


class SolutionFilter:
    def __init__(self, sense: Sense, stopping: Stopping, may_repeat: bool) -> None:
        """One engine never repeats a solution, so nothing need be remembered for it."""
        self.sense = sense
        self.limit = stopping.solutions
        self.seen: set[tuple[int, ...]] | None = set() if may_repeat else None
        self.count = 0
        #: The work and the objective at each improvement, under a work limit.
        self.progress: list[tuple[float, int]] | None = None
        if stopping.work_units is not None:
            self.progress = []
        self.objective: int | None = None

    @property
    def is_full(self) -> bool:
        return self.sense == "satisfy" and 0 < self.limit <= self.count

    def admit(self, solution: Solution) -> bool:
        """Whether it is new, and when optimising, the best so far."""
        if solution.objective is not None:
            sign = -1 if self.sense == "minimize" else 1
            if self.objective is not None and sign * solution.objective <= sign * self.objective:
                return False
            self.objective = solution.objective
        elif self.seen is not None:
            if tuple(solution.values) in self.seen:
                return False
            self.seen.add(tuple(solution.values))
        if self.progress is not None and (solution.objective is not None or not self.count):
            self.progress.append((solution.work, solution.objective or 0))
        self.count += 1
        return True

    def trace(self) -> dict[str, str]:
        if self.progress is None:
            return {}
        points = (f"{work:.6f}:{objective}" for work, objective in self.progress.copy())
        return {"objectiveTrace": " ".join(points)}

    def statistics(self, bounds: Iterable[int | None], is_exhausted: bool) -> dict[str, int]:
        """Each of `bounds` limits the objective of the solutions that are still to be found."""
        tightest, best = (max, min) if self.sense == "minimize" else (min, max)
        bound = tightest((each for each in bounds if each is not None), default=None)
        if self.objective is None:
            return {} if bound is None or is_exhausted else {"objectiveBound": bound}
        if is_exhausted:
            bound = self.objective
        known = {} if bound is None else {"objectiveBound": best(bound, self.objective)}
        return {"objective": self.objective, **known}
