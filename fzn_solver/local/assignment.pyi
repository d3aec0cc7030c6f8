from fzn_solver.local.graph import Graph

class Assignment:
    """The values and violations of a finished graph. It keeps them in the graph's own cells."""

    #: A count of the work so far.
    steps: int
    def __init__(self, graph: Graph, seed: int) -> None: ...
    def load(self, values: list[int]) -> None:
        """Give the free roots the nearest values that they allow, and compute the rest afresh."""

    def values(self, roots: list[int]) -> list[int | None]:
        """None for a root that has no cell."""

    def violations(self) -> dict[int, int]:
        """By cell, those that are not zero."""
