from types import ModuleType

from fzn_solver.lp.matrix import Matrix
from fzn_solver.lp.solver import Solver

class Highs(Solver):
    def __init__(self, matrix: Matrix, highspy: ModuleType) -> None:
        """Whatever the module raises or returns from then on, it only makes a solve `BROKEN`."""
