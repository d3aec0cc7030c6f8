from fzn_solver.lp.matrix import Matrix

class Solver:
    iterations: int
    def __init__(self, matrix: Matrix) -> None: ...
