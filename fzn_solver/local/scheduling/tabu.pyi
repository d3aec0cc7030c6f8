from fzn_solver.engine.store import Store
from fzn_solver.local.scheduling.population import Population
from fzn_solver.local.scheduling.problem import Problem, Sequence

class TabuSearch(Population):
    def __init__(self, problem: Problem, machines: list[Sequence], seed: int, store: Store) -> None:
        """One node has a weight, and every lag on a machine is positive."""

def has_shortcut(lags: list[list[int]]) -> bool:
    """Whether two lags in a row can add up to less than the direct one."""
