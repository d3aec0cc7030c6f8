from fzn_solver.flatzinc.intset import IntSet
from fzn_solver.flatzinc.items import Variable

class Views:
    is_contradictory: bool
    #: Whether some declared domain had to be cut to the engine's range.
    has_unbounded: bool
    #: Advances with every change.
    clock: int
    def __init__(self, variables: list[Variable]) -> None: ...
    def confine(self, variable: Variable, values: IntSet) -> None: ...
