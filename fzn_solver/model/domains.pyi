from fzn_solver.flatzinc.intset import IntSet
from fzn_solver.flatzinc.items import Variable

class ModelDomains:
    is_contradictory: bool
    #: Whether some declared domain had to be cut to the engine's range.
    has_unbounded: bool
    #: Where no bound could be inferred either: a variable, and 0 for below or 1 for above.
    open_sides: list[tuple[Variable, int]]
    #: Advances with every change.
    clock: int
    def __init__(self, variables: list[Variable]) -> None: ...
    def confine(self, variable: Variable, values: IntSet) -> None: ...
    def view(self, variable: Variable) -> tuple[int, int, int]:
        """`(root, scale, offset)`: the variable is `scale * root + offset`."""

    def is_boolean_root(self, root: int) -> bool: ...
