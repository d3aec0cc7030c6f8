"""What is kept of the floats and sets, once they have been translated."""

from math import ceil, log10
from typing import NamedTuple

from fzn_solver.flatzinc.items import Constraint
from fzn_solver.flatzinc.model import FloatVariable, SetVariable
from fzn_solver.flatzinc.translation.cells import Cell


class Translation(NamedTuple):
    #: As they were written.
    constraints: list[Constraint]
    cells: dict[FloatVariable | SetVariable, Cell]
    #: The most by which rounding lets a solution break a constraint. 0 if nothing was rounded.
    tolerance: float = 0
    #: The most by which rounding moves the objective.
    objective_error: float = 0

    def caveat(self) -> str | None:
        """What rounding does to a solution and to a proof."""
        if not self.tolerance:
            return None
        text = f"floats are rounded: values within {_coarse(self.tolerance)} may count as equal"
        if self.objective_error:
            text += f", and an optimum is proved to within {_coarse(2 * self.objective_error)}"
        return text


def _coarse(amount: float) -> str:
    return f"{10.0 ** ceil(log10(amount)):g}"
