from fzn_solver.engine.store import Store
from fzn_solver.local.assignment import Assignment
from fzn_solver.local.graph import Graph

class LocalSearch:
    assignment: Assignment
    #: The fewest violated constraints so far.
    fewest: int
    #: The objective's gain in the solution that was last found or started from.
    gain: int
    def __init__(self, graph: Graph, seed: int, store: Store) -> None:
        """The graph must be finished. The store is only asked whether to stop."""

    def start_from(self, values: list[int], gain: int) -> None:
        """Look for a greater gain, around these values of the free roots."""

    def start_afresh(self) -> None:
        """Forget the solution, and draw random values."""

    def run(self, steps: int) -> bool:
        """Go on for about that many steps. Returns whether it found a solution, or a better one."""

    def solution(self) -> list[int]:
        """The values of the free roots and then of the implied roots."""
