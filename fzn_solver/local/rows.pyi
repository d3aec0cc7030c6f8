from collections.abc import Callable

from fzn_solver.local.graph import Graph
from fzn_solver.model.rows import Rows

def add_rows(graph: Graph, rows: Rows, checkpoint: Callable[[], None]) -> int:
    """Returns how many were left out, for the size of their numbers."""
