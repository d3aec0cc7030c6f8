from fzn_solver.engine.store import Store
from fzn_solver.heuristics.candidates import Candidates
from fzn_solver.heuristics.choice import VariableBrancher

class MeritBrancher(VariableBrancher):
    #: If not negative, choose at random among the scores within this share of the best.
    tolerance: float
    def __init__(self, candidates: Candidates, is_per_value: bool) -> None: ...
    def scores(self, store: Store) -> dict[int, float]:
        """The score of each open candidate, by its place."""
