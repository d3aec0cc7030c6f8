"""The Python face of the solver. Import its names from `fzn_solver`."""

from fzn_solver.api.for_minizinc import minizinc_solver
from fzn_solver.api.results import Result, Solution, Status
from fzn_solver.api.solving import Solve, solve
from fzn_solver.errors import InputError

__all__ = ["InputError", "Result", "Solution", "Solve", "Status", "minizinc_solver", "solve"]
