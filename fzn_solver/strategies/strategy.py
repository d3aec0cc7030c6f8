"""The seam between the compiled run and the Python that decides the next one."""

from collections.abc import Callable
from typing import NamedTuple, Protocol

from fzn_solver.engine.brancher import Brancher
from fzn_solver.settings import RestartUnit


class Cutoff(NamedTuple):
    size: int
    unit: RestartUnit


class Report(NamedTuple):
    """What one run did."""

    nodes: int
    failures: int
    solutions: int
    #: By how much the objective's handle improved on an earlier solution.
    gain: int
    reward: float | None = None


class Run(NamedTuple):
    """A search from the root."""

    brancher: Brancher
    #: The names of what steers it, for the statistics and the trace.
    arms: tuple[str, ...]
    #: None lets it finish the search.
    cutoff: Cutoff | None = None
    ends_at_solution: bool = False
    #: Gives the reward. It is called before the restart, while observers still hold the run.
    rate: Callable[[Report], float] | None = None


class Strategy(Protocol):
    def next_run(self, last: Report | None) -> Run: ...
