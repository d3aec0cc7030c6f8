from fzn_solver.engine.brancher import Brancher
from fzn_solver.engine.search import Search
from fzn_solver.heuristics.choice import Incumbent
from fzn_solver.lp.relaxation import Relaxation

class Branching(Brancher):
    """It must be the first brancher. It ends the run when its work is used up."""

    def __init__(
        self, relaxation: Relaxation, search: Search, incumbent: Incumbent, seed: int
    ) -> None: ...
    def prepare(self, mode: str, work_units: float, keep: float) -> None:
        """Before each run.

        - `root` ends it once the root is solved.
        - `tree` branches by pseudo-costs.
        - `dive` rounds what is nearly whole.
        - `agreement` first keeps the share `keep` of the values on which the relaxation and the
          incumbent agree.
        """
