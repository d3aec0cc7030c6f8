from fzn_solver.engine.stop import StopFlag

class Store:
    level: int
    learning: bool
    failed: bool
    def __init__(self, learning: bool, stop: StopFlag) -> None: ...
    @property
    def propagator_count(self) -> int: ...
