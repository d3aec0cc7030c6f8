from collections.abc import Iterable

from fzn_solver.engine.brancher import Brancher
from fzn_solver.heuristics.candidates import Candidates
from fzn_solver.heuristics.choice import VariableBrancher

class Focus:
    """The variables that are to be decided now. Compiled code sets them."""

    is_active: bool
    def attach(self, candidates: Candidates) -> None:
        """Those of every heuristic that it will confine."""

    def prefer_small(self, handles: Iterable[int]) -> None:
        """It matters for the variables that are no candidates."""

class Confined(Brancher):
    #: Whether a decision goes the way that its literal went last.
    saves_phases: bool
    def __init__(self, focus: Focus, scorer: VariableBrancher, whole: Brancher) -> None:
        """The focus's candidates by their scores, and then its other variables in order.

        While the focus is not active, `whole` decides.
        """
