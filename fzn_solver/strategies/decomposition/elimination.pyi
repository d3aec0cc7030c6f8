from fzn_solver.strategies.decomposition.graph import ConstraintGraph

class Elimination:
    def __init__(self, graph: ConstraintGraph, most_steps: int) -> None:
        """It uses the graph up. A vertex with no edge is in no cluster."""

    @property
    def steps(self) -> int: ...
    @property
    def is_complete(self) -> bool:
        """If not, what was left is split into its components and no further."""

    def cut(self, most_vertices: int, most_bits: float, least_cluster: int) -> int:
        """At separators within both limits, the smallest first. Returns the number of clusters.

        Each side keeps the least cluster, or more if the separator is wide.
        """

    def clusters(self) -> list[tuple[int, list[int], list[int]]]:
        """The parent or -1, the separator and the other handles of each. Parents come first."""
