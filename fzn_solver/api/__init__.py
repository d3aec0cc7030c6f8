"""The Python face of the solver. Import its names from `fzn_solver`."""

from fzn_solver.api.explaining import explain
from fzn_solver.api.for_minizinc import minizinc_solver
from fzn_solver.api.options import Options
from fzn_solver.api.results import Result, Solution, Status
from fzn_solver.api.solving import Solve, solve
from fzn_solver.errors import InputError
from fzn_solver.explaining.results import Explanation, SourceConstraint
from fzn_solver.learned.own.variables import Variables

__all__ = [
    "Explanation",
    "InputError",
    "Options",
    "Result",
    "Solution",
    "Solve",
    "SourceConstraint",
    "Status",
    "Variables",
    "explain",
    "minizinc_solver",
    "solve",
]
