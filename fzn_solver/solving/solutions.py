"""The solutions of one solve, from however many engines."""

from collections.abc import Iterable
from typing import NamedTuple

from fzn_solver.flatzinc.model import Model
from fzn_solver.options.plan import Stopping
from fzn_solver.solving.gap import Standing


class Solution(NamedTuple):
    #: The values of `Model.output_operands()`, with Booleans as 0 and 1.
    values: list[int]
    objective: int | None
    #: The work units that its engine had used.
    work: float = 0
    #: The arm of the run that found it.
    finder: str = ""


class SolutionFilter:
    def __init__(self, model: Model, stopping: Stopping, may_repeat: bool) -> None:
        """One engine never repeats a solution, so nothing need be remembered for it."""
        self.sense = model.sense
        self.user_objective = model.user_objective
        self.limit = stopping.solutions
        self.seen: set[tuple[int, ...]] | None = set() if may_repeat else None
        self.count = 0
        #: The work and the objective at each improvement, under a work limit.
        self.progress: list[tuple[float, int]] | None = None
        if stopping.work_units is not None:
            self.progress = []
        self.objective: int | None = None
        self.finder = ""
        self.last: Solution | None = None

    @property
    def is_full(self) -> bool:
        return self.sense == "satisfy" and 0 < self.limit <= self.count

    @property
    def shown_objective(self) -> float | None:
        return None if self.objective is None else self.user_objective(self.objective)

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
        self.finder = solution.finder
        self.count += 1
        self.last = solution
        return True

    def trace(self) -> dict[str, str]:
        if self.progress is None:
            return {}
        points = (f"{work:.6f}:{self.user_objective(best)}" for work, best in self.progress.copy())
        return {"objectiveTrace": " ".join(points)}

    def standing(self, bounds: Iterable[int | None], is_exhausted: bool, failures: int) -> Standing:
        """Each of `bounds` limits the objective of the solutions that are still to be found."""
        count, objective = self.count, self.objective
        tightest, best = (max, min) if self.sense == "minimize" else (min, max)
        bound = tightest((each for each in bounds if each is not None), default=None)
        if is_exhausted:
            bound = objective
        elif bound is not None and objective is not None:
            bound = best(bound, objective)
        return Standing(objective, bound, count, failures, self.finder)

    def statistics(self, bounds: Iterable[int | None], is_exhausted: bool) -> dict[str, float]:
        now = self.standing(bounds, is_exhausted, 0)
        pairs = (("objective", now.objective), ("objectiveBound", now.bound))
        return {name: self.user_objective(value) for name, value in pairs if value is not None}
