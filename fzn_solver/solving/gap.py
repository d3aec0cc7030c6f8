"""How far the best solution may be from the optimum."""

from math import inf
from typing import NamedTuple

from fzn_solver.flatzinc.model import Model
from fzn_solver.options.plan import Stopping


class Standing(NamedTuple):
    """Of a search that is under way. The objective and the bound are the engine's integers."""

    objective: int | None
    bound: int | None
    solutions: int
    failures: int
    #: What found the last solution.
    finder: str
    is_declared_complete: bool = False

    @property
    def relative_gap(self) -> float | None:
        if self.objective is None or self.bound is None:
            return None
        if self.objective == self.bound:
            return 0
        return abs(self.objective - self.bound) / abs(self.objective) if self.objective else inf

    def is_within_gap(self, stopping: Stopping, model: Model) -> bool:
        """Not when the gap is closed: the proof is then a step away, and is worth having."""
        if self.objective is None or self.bound is None or not (relative := self.relative_gap):
            return False
        absolute = model.user_objective(abs(self.objective - self.bound))
        return relative <= stopping.relative_gap or absolute <= stopping.absolute_gap
