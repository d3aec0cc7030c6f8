from fzn_solver.engine.limits import Limits
from fzn_solver.engine.stop import StopFlag

class Store:
    level: int
    learning: bool
    failed: bool
    limits: Limits
    def __init__(self, learning: bool, stop: StopFlag, limits: Limits = ...) -> None: ...
    @property
    def propagator_count(self) -> int: ...
    def seal(self) -> None:
        """What is posted from now on belongs to no constraint, so no heuristic need know of it."""
