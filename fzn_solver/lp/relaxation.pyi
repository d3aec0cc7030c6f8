from collections.abc import Callable

from fzn_solver.lp.matrix import Matrix
from fzn_solver.lp.solver import Solver

class Relaxation:
    """A propagator that runs only when a `Branching` calls it. Use these at the root."""

    matrix: Matrix
    solver: Solver
    #: The most rows that the solver may hold, and whether that has kept a violated one out.
    most_rows: int
    is_full: bool
    # Totals.
    solves: int
    conflicts: int
    cuts: int
    # Of the last solve. The gap is by how much the cost may rise in a better solution.
    is_solved: bool
    is_broken: bool
    cost: float
    gap: float
    #: What that cost allows the objective's handle. It is not to be trusted.
    root_bound: float
    row_count: int
    open_count: int
    def __init__(
        self, matrix: Matrix, circuits: list[tuple[int, list[tuple[int, int, int]]]]
    ) -> None: ...
    def allow(self, work_units: float) -> None:
        """From now on. A run ends soon after they are used up."""

    def use(self, make_solver: Callable[[Matrix], Solver]) -> None:
        """Drop the fixed columns, and go on with a new solver."""

    def add_cuts(self) -> int:
        """One round, against the last solution. Returns how many it took."""
