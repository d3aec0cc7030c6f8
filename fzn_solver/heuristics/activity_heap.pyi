from fzn_solver.engine.brancher import Brancher
from fzn_solver.heuristics.choice import Incumbent

class ActivityHeap(Brancher):
    """Decides only what has been in a conflict, so another brancher must follow it.

    A literal gets its value in the incumbent if there is one, and else the value it had last.
    """

    def __init__(self, incumbent: Incumbent, decay: float = 0.95) -> None: ...
