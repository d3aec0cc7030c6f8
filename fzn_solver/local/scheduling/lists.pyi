from fzn_solver.engine.store import Store
from fzn_solver.local.scheduling.population import Population
from fzn_solver.local.scheduling.problem import Problem

class ListSearch(Population):
    def __init__(self, problem: Problem, seed: int, store: Store) -> None: ...
