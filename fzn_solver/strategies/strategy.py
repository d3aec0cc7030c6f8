"""The seam between the compiled run and the Python that decides the next one."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Generator, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

from fzn_solver.engine.brancher import Brancher
from fzn_solver.engine.stop import StopFlag
from fzn_solver.options.settings import RestartUnit

if TYPE_CHECKING:
    from fzn_solver.strategies.accounts import Accounts

Statistics = dict[str, int | float | str]


class Context(NamedTuple):
    """What a strategy may know of the solve around it."""

    stop: StopFlag
    warn: Callable[[str], None]
    log: Callable[[str], None] | None = None
    #: When the solve will be stopped, by `time.monotonic`.
    deadline: float | None = None
    #: For continuous search: the paper's classifier; or a `Recipe`, and the `Recall` that read it.
    classifier: Any = None
    recipe: Any = None
    recall: Any = None
    #: The `Team` of a plan that has a seat.
    team: Any = None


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
    work_units: float = 0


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
    before_restart: Callable[[], None] | None = None
    #: Whether its arms get statistics even with no reward.
    is_counted: bool = False
    #: These end the run sooner than its cutoff.
    most_nodes: int | None = None
    most_work: int | None = None
    #: Likewise, once it gives 0 or less. It is asked again when the seconds that it gave are up.
    seconds_left: Callable[[], float] | None = None
    #: More for its line of the trace.
    notes: Mapping[str, object] | None = None


#: Yields runs, and is sent the report of each.
Runs = Generator[Run, Report, None]
#: Likewise, and returns any progress that the reports do not show: 1 is worth a better solution.
Work = Generator[Run, Report, float]


class Strategy(ABC):
    #: Whether `next_run` gave None to end the solve.
    has_ended = False
    #: Whether the model itself has said that the search is complete, which proves nothing.
    is_declared_complete = False
    #: Those of free search's arms.
    accounts: "Accounts | None" = None

    @abstractmethod
    def next_run(self, last: Report | None) -> Run | None:
        """None gives up this network: unless `has_ended`, a successor goes on with a new one."""

    def conclude(self) -> None:  # noqa: B027 (most have nothing to say)
        """The solve is over."""

    def statistics(self) -> Statistics:
        """Safe to call from another thread."""
        return {}
