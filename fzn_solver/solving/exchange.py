"""What the workers of a portfolio tell each other: the best solution, and short nogoods.

All of it holds for the solutions that no worker has yet reported, so any of them may finish the
search. It is in the engine's handles, which are the same in every worker.
"""

import threading
from collections import deque
from typing import NamedTuple

from fzn_solver.flatzinc.items import Variable
from fzn_solver.heuristics.annotations import AnnotatedSearch
from fzn_solver.solving.solutions import SolutionFilter

#: A worker that does not restart reads nothing, so only the latest batches are kept for it.
MOST_BATCHES = 1000
#: An export-only worker has stalled once its work is this multiple of that at its last solution,
#: plus about a second's.
STALL_FACTOR, LEAST_STALL = 4, 25_000_000


class Best(NamedTuple):
    objective_value: int
    objective: int | None
    values: bytes
    #: As `Unbounded` has it.
    suspect: Variable | None


class Exchange:
    def __init__(self, is_first_export_only: bool = False) -> None:
        self.is_first_export_only = is_first_export_only
        self.lock = threading.Lock()
        self.best: Best | None = None
        self.links: list[Link] = []

    def connect(self, annotated: AnnotatedSearch, solution_filter: SolutionFilter) -> "Link":
        """After the worker's strategy has been made, and before its first run."""
        link = Link(
            self,
            annotated,
            solution_filter,
            is_export_only=self.is_first_export_only and not self.links,
        )
        with self.lock:
            if any(other.fingerprint != link.fingerprint for other in self.links):
                raise RuntimeError("the workers have posted different networks")
            self.links = [*self.links, link]
        return link


class Link:
    """One worker's end.

    An *export-only* worker takes no nogoods, and the best solution only when it stalls.
    So it searches as it would alone, and the workers do not all settle near one early solution.
    """

    def __init__(
        self,
        exchange: Exchange,
        annotated: AnnotatedSearch,
        solution_filter: SolutionFilter,
        is_export_only: bool,
    ) -> None:
        self.exchange = exchange
        self.is_export_only = is_export_only
        #: The objective's value in its own last solution, and its work until then.
        self.own_best: tuple[int, int] | None = None
        self.network = network = annotated.network
        self.solution_filter = solution_filter
        self.incumbent = annotated.incumbent
        self.inbox: deque[bytes] = deque(maxlen=MOST_BATCHES)
        self.known: Best | None = None
        self.fingerprint = network.search.start_sharing()

    def offer_solution(self) -> None:
        """While the domains hold it, and after it has been reported."""
        network, exchange = self.network, self.exchange
        if network.objective is None or self.incumbent is None:
            return
        objective_value = network.builder.lb(network.objective)
        self.own_best = objective_value, network.search.work
        suspect = network.unbounded.suspect if network.unbounded else None
        found = Best(
            objective_value, self.solution_filter.objective, self.incumbent.dump(), suspect
        )
        with exchange.lock:
            if exchange.best is None or objective_value > exchange.best.objective_value:
                exchange.best = self.known = found
                for link in exchange.links:
                    if not link.is_export_only:
                        link.network.search.require(objective_value + 1)

    def adopt_best(self) -> None:
        with self.exchange.lock:
            best = self.exchange.best
            if best is None or self.incumbent is None:
                return
            self.network.search.require(best.objective_value + 1)
        if best is not self.known:
            self.known = best
            self.incumbent.load(best.values)
        self.solution_filter.objective = best.objective
        if self.network.unbounded is not None:
            self.network.unbounded.suspect = best.suspect

    def trade(self) -> None:
        """At the root."""
        search = self.network.search
        if batch := search.take_nogoods():
            for link in self.exchange.links:
                if link is not self and not link.is_export_only:
                    link.inbox.append(batch)
        while self.inbox:
            search.add_nogoods(self.inbox.popleft())
        if not self.is_export_only or self.has_stalled_behind():
            self.adopt_best()

    def has_stalled_behind(self) -> bool:
        best, (objective_value, work) = self.exchange.best, self.own_best or (None, 0)
        is_behind = best is not None and best.objective_value != objective_value
        return is_behind and self.network.search.work > STALL_FACTOR * work + LEAST_STALL
