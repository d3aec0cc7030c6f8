from collections.abc import Callable

from fzn_solver.flatzinc.items import Variable
from fzn_solver.local.graph import Graph

def finish(graph: Graph, variables: list[Variable], checkpoint: Callable[[], None]) -> None:
    """Give variables their definitions, and put the cells in order. None may be added later."""
