from collections.abc import Sequence

from fzn_solver.engine.brancher import Observer
from fzn_solver.engine.search import Search
from fzn_solver.heuristics.candidates import Candidates
from fzn_solver.learned.deep.table import Table
from fzn_solver.learned.deep.ties import Ties

OWN_FEATURES: tuple[str, ...]
PAIR_FEATURES: tuple[str, ...]

class Traits(Observer):
    #: By candidate, its own features at the last refresh.
    rows: Table
    def __init__(
        self,
        search: Search,
        candidates: Candidates,
        ties: Ties,
        coordinates: Sequence[tuple[int, int, int, int]],
        costs: Table,
        times: list[int],
    ) -> None:
        """`times` are the places of the candidates that start tasks."""

    def changed(self) -> list[int]:
        """The places where the incumbent differs from the solution that was adopted last."""

    def adopt(self, changed: list[int], excesses: Table) -> None:
        """Describe the candidates by the incumbent from the next refresh on."""

    def refresh(self) -> None:
        """At the root."""

    def paired(self, seed: int, closeness: Table, places: list[int] | None = None) -> Table:
        """The features of these candidates, or of all, as seen from the seed."""
