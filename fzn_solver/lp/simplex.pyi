from fzn_solver.lp.matrix import Matrix
from fzn_solver.lp.solver import Solver

class Simplex(Solver):
    def __init__(self, matrix: Matrix, seed: int) -> None:
        """The seed is for the perturbation of the costs."""
