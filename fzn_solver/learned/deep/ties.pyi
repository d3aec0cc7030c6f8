from fzn_solver.engine.store import Store
from fzn_solver.learned.deep.table import Table

class Ties:
    def __init__(self, store: Store, handles: list[int]) -> None:
        """At the root. The handles are those of the candidates."""

    def spread(self, handles: list[int], amounts: list[int]) -> Table:
        """By candidate: its hops from the nearest of these, labelled with how much reaches it."""
