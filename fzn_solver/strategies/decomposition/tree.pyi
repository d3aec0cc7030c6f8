class ClusterTree:
    def __init__(self, clusters: list[tuple[int, list[int], list[int]]], handle_count: int) -> None:
        """As `Elimination.clusters` gives them."""

    @property
    def has_costs(self) -> bool: ...
    def hang_from(self, root: int) -> list[int]:
        """The clusters of its tree, each before its children."""

    def own(self, c: int) -> list[int]:
        """The handles that are not in its separator."""

    def children(self, c: int) -> list[int]: ...
    def set_costs(
        self, c: int, terms: list[tuple[int, int]], inner_cost: int, outer_cost: int
    ) -> None:
        """From then on the trees must hang as they do."""
