"""The seam between the compiled run and the Python that decides the next one."""

from typing import NamedTuple, Protocol

from fzn_solver.engine.brancher import Brancher


class Run(NamedTuple):
    """A search from the root."""

    brancher: Brancher
    #: How many failures end it; None lets it finish the search.
    cutoff: int | None = None
    ends_at_solution: bool = False


class Report(NamedTuple):
    """What one run did."""

    nodes: int
    failures: int
    solutions: int
    #: By how much the objective's handle improved on an earlier solution.
    gain: int


class Strategy(Protocol):
    def next_run(self, last: Report | None) -> Run: ...
