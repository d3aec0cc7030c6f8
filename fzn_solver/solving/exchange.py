"""What the workers of a portfolio tell each other.

They send better solutions, bounds, good nogoods, and what their arms have gained. All of it holds
for the solutions that no worker has yet reported, so any of them may finish the search. It is in
the engine's handles, which are the same in every worker.
"""

import threading
from collections import deque
from heapq import heappop, heappush
from itertools import count
from typing import TYPE_CHECKING, Any, NamedTuple

from fzn_solver.engine.sharing import Sharing
from fzn_solver.flatzinc.items import Variable
from fzn_solver.heuristics.annotations import AnnotatedSearch
from fzn_solver.options.plan import Plan
from fzn_solver.solving.lockstep import Lockstep, horizon_at
from fzn_solver.solving.solutions import SolutionFilter
from fzn_solver.strategies.team import Efforts, Team

if TYPE_CHECKING:
    from fzn_solver.engine.search import Search

#: A worker that does not restart reads nothing, so only the latest batches are kept for it.
MOST_BATCHES = 1000
#: The work units between two notes, and for each handle between two scans of the bounds.
NOTE_WORK, SCAN_WORK = 0.002, 1e-7
#: A worker takes about this many nogoods from all the others for each of its own.
IMPORTS = 0.5


class Best(NamedTuple):
    objective_value: int
    objective: int | None
    values: bytes
    #: As `Unbounded` has it.
    suspect: Variable | None


class Note(NamedTuple):
    best: Best | None = None
    nogoods: bytes = b""
    efforts: Efforts | None = None


class Exchange:
    def __init__(self, plans: list[Plan], lockstep: Lockstep[Any] | None = None) -> None:
        self.lockstep = lockstep
        self.is_sharing = plans[0].deep is None or not plans[0].deep.is_independent
        #: Guards all that one worker's link may change in another's.
        self.lock = threading.Lock()
        self.fingerprint: int | None = None
        self.serials = count()
        self.links = [Link(self, place, plan) for place, plan in enumerate(plans)]

    def send(self, sender: "Link", work: float, note: Note) -> None:
        with self.lock:
            for link in self.links:
                if link is sender:
                    continue
                if self.lockstep is None:
                    link.accept(note)
                elif not link.has_left:
                    heappush(link.mail, (work, sender.place, next(self.serials), note))


class Link:
    """One worker's end. Notes gather in it even before the worker has an engine."""

    def __init__(self, exchange: Exchange, place: int, plan: Plan) -> None:
        self.exchange = exchange
        self.place = place
        self.team = None if plan.seat is None else Team(plan.seat)
        #: In lockstep, the notes that are still beyond the horizon.
        self.mail: list[tuple[float, int, int, Note]] = []
        self.inbox: deque[bytes] = deque(maxlen=MOST_BATCHES)
        #: The best that it has heard of, and the one that its worker has.
        self.best: Best | None = None
        self.adopted: Best | None = None
        self.search: Search | None = None
        self.sharing: Sharing | None = None
        self.next_note = self.next_scan = 0.0
        self.is_over = self.has_left = False

    def connect(self, annotated: AnnotatedSearch, solution_filter: SolutionFilter) -> None:
        """After the worker's strategy has been made, and before its first run."""
        exchange = self.exchange
        self.network = network = annotated.network
        self.solution_filter = solution_filter
        self.incumbent = annotated.incumbent
        if not exchange.is_sharing:
            return
        self.sharing = Sharing(network.search, IMPORTS / max(len(exchange.links) - 1, 1))
        with exchange.lock:
            if exchange.fingerprint not in (None, self.sharing.fingerprint):
                raise RuntimeError("the workers have posted different networks")
            exchange.fingerprint, self.search = self.sharing.fingerprint, network.search

    def leave(self) -> None:
        self.has_left = True
        if self.exchange.lockstep is not None:
            self.exchange.lockstep.leave(self.place)

    def accept(self, note: Note) -> None:
        """Under the lock, and perhaps during a run."""
        best = note.best
        if best and (self.best is None or best.objective_value > self.best.objective_value):
            self.best = best
            if self.search is not None:
                self.search.require(best.objective_value + 1)
        if note.nogoods:
            self.inbox.append(note.nogoods)
        if note.efforts is not None and self.team is not None:
            self.team.heard.append(note.efforts)

    def offer_solution(self) -> None:
        """While the domains hold it, and after it has been reported."""
        network = self.network
        if network.objective is None or self.incumbent is None or self.sharing is None:
            return
        suspect = network.unbounded.suspect if network.unbounded else None
        value, objective = network.builder.lb(network.objective), self.solution_filter.objective
        self.adopted = Best(value, objective, self.incumbent.dump(), suspect)
        with self.exchange.lock:
            self.accept(Note(self.adopted))
        self.exchange.send(self, network.search.work_units, Note(self.adopted))

    def adopt_best(self) -> int | None:
        """Returns the value of the objective's handle in the best solution that it knows."""
        with self.exchange.lock:
            best = self.best
        if best is None or self.incumbent is None or self.sharing is None:
            return None
        if best is not self.adopted:
            self.adopted = best
            self.network.search.require(best.objective_value + 1)
            self.incumbent.load(best.values, self.sharing.handles)
        self.solution_filter.objective = best.objective
        if self.network.unbounded is not None:
            self.network.unbounded.suspect = best.suspect
        return best.objective_value

    @property
    def next_pause(self) -> float | None:
        """The work at which a run must pause for `keep_pace`."""
        return None if self.exchange.lockstep is None else self.next_note

    def keep_pace(self) -> None:
        """Send what is due. In lockstep, wait for the others and read up to the horizon."""
        exchange, work = self.exchange, self.network.search.work_units
        if work < self.next_note:
            return
        self.next_note = work + NOTE_WORK
        if self.sharing is not None:
            exchange.send(self, work, self.news(self.sharing, work))
        if exchange.lockstep is not None:
            self.is_over = exchange.lockstep.advance(self.place, work)
            with exchange.lock:
                while self.mail and self.mail[0][0] <= horizon_at(work):
                    self.accept(heappop(self.mail)[-1])

    def news(self, sharing: Sharing, work: float) -> Note:
        with_bounds = work >= self.next_scan and not self.network.search.store.level
        if with_bounds:
            self.next_scan = work + SCAN_WORK * sharing.handles
        efforts = self.team.take_efforts() if self.team and self.team.spent else None
        return Note(None, sharing.export_batch(with_bounds), efforts)

    def trade(self) -> None:
        """At the root."""
        self.keep_pace()
        if self.sharing is None or not self.inbox:
            return
        builder, objective = self.network.builder, self.network.objective
        ceiling = 0 if objective is None else builder.ub(objective)
        while self.inbox:
            self.sharing.import_batch(self.inbox.popleft())
        if objective is not None and self.team is not None:
            self.team.lowered += ceiling - builder.ub(objective)
