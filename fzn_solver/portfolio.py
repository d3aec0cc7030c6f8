"""Parallel search: a solver on each thread, each with a strategy of its own."""

import threading
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from queue import Empty, Queue
from typing import TYPE_CHECKING, Any

from fzn_solver.engine.allocation import prepare_thread
from fzn_solver.engine.stop import StopFlag
from fzn_solver.errors import InputError, Stopped
from fzn_solver.exchange import Exchange
from fzn_solver.flatzinc.model import Model
from fzn_solver.harvest import Harvest, Solution
from fzn_solver.heuristics.annotations import flatten
from fzn_solver.methods import DEEP_ANNOTATION
from fzn_solver.settings import Settings
from fzn_solver.solver import Solver
from fzn_solver.strategies.ledger import Trace
from fzn_solver.strategies.strategy import Statistics

if TYPE_CHECKING:
    from fzn_solver.store.classifiers import Classifier

MOST_THREADS = 64
#: A worker waits for a slow reader once this many solutions are unread.
MOST_UNREAD = 64
POLL_SECONDS = 0.2

#: The second worker and those after it take these in turn.
_PERTURBED = [{"heuristic": name, "perturb": "moss"} for name in ("activity", "chs", "frba")]
_ACTIVITY = {"free_search": True, "free_without": "model"}
_LNS = {"free_search": True, "lns": True, "free_without": "cores"}
OPTIMISING_ROLES: list[dict[str, Any]] = [
    _ACTIVITY,
    _LNS,
    {"heuristic": "vsids"},
    _LNS,
    *_PERTURBED,
]
SATISFYING_ROLES: list[dict[str, Any]] = [{"heuristic": "vsids"}, *_PERTURBED]


def is_deep(model: Model, settings: Settings) -> bool:
    return settings.deep != "auto" or any(
        annotation.name == DEEP_ANNOTATION for annotation in flatten(model.search)
    )


def roles(model: Model, settings: Settings) -> list[Settings]:
    """The first is the search that was asked for."""
    count = min(settings.threads, MOST_THREADS)
    settings = settings._replace(
        node_limit=settings.node_limit and -(-settings.node_limit // count),
        fail_limit=settings.fail_limit and -(-settings.fail_limit // count),
    )
    shared = (
        "solution_limit",
        "nogoods",
        "presolve",
        "check",
        "node_limit",
        "fail_limit",
        "limits",
    )
    plain = Settings(**{name: getattr(settings, name) for name in shared})
    changes = SATISFYING_ROLES if model.goal == "satisfy" else OPTIMISING_ROLES
    helpers = [
        settings if is_deep(model, settings) else plain._replace(**changes[place % len(changes)])
        for place in range(count - 1)
    ]
    return [
        role._replace(seed=(settings.seed + place) % 2**64)
        for place, role in enumerate([settings, *helpers])
    ]


class Portfolio:
    """Used as a `Solver` is. It requests the stop itself when the search is over."""

    def __init__(
        self,
        model: Model,
        settings: Settings,
        stop: StopFlag,
        warn: Callable[[str], None],
        log: Callable[[str], None] | None = None,
        trace: Trace | None = None,
        deadline: float | None = None,
        classifier: "Classifier | None" = None,
    ) -> None:
        self.stop = stop
        self.harvest = Harvest(model.goal, settings.solution_limit, may_repeat=True)
        self.is_exhausted = False
        # No worker takes memory until then: a thread that starts without any ends the process.
        self.all_started = threading.Event()
        # A worker's solutions, and last the exception that ended it, or whether it finished.
        self.messages: Queue[Solution | Exception | bool] = Queue(MOST_UNREAD)
        # Even sending a message takes memory.
        self.has_lost_message = False
        # Only free search does well enough by itself to go without the others' help.
        is_first_aloof = settings.free_search and not is_deep(model, settings)
        exchange = None if settings.deep_independent else Exchange(is_first_aloof)
        warn = cache(warn)

        def new_solver(number: int, role: Settings) -> Solver:
            own_log = None if log is None else lambda line: log(f"worker {number}: {line}")
            own_trace = None if trace is None else lambda line: trace({**line, "worker": number})
            return Solver(
                model, role, stop, warn, own_log, own_trace, deadline, classifier, exchange
            )

        self.new_solver = new_solver
        self.roles = roles(model, settings)
        # The first is made here, so that bad input is reported before any thread starts.
        self.solvers = [new_solver(1, self.roles[0])]

    def solutions(self) -> Iterator[Solution]:
        threads = [
            threading.Thread(target=self.work, args=(number, role), daemon=True)
            for number, role in enumerate(self.roles, 1)
        ]
        try:
            for thread in threads:
                _start(thread)
            self.all_started.set()
            yield from self.gather(len(threads))
        finally:
            self.stop.request()
            self.all_started.set()
            for thread in threads:
                while thread.is_alive():
                    with suppress(Empty):
                        self.messages.get(timeout=0.001)

    def gather(self, working: int) -> Iterator[Solution]:
        """A proof can rest only on solutions that are ahead of it in the queue."""
        while working and not (self.is_exhausted or self.harvest.is_full):
            message = self.next_message()
            if isinstance(message, Exception):
                raise message
            if isinstance(message, bool):
                working, self.is_exhausted = working - 1, message
            elif self.harvest.admit(message):
                yield message

    def next_message(self) -> Solution | Exception | bool:
        while True:
            with suppress(Empty):
                return self.messages.get(timeout=POLL_SECONDS)
            if self.has_lost_message:
                raise MemoryError

    def work(self, number: int, role: Settings) -> None:
        try:
            self.messages.put(self.search(number, role))
        except MemoryError:
            self.has_lost_message = True

    def search(self, number: int, role: Settings) -> Exception | bool:
        try:
            prepare_thread()
            self.all_started.wait()
            self.stop.check()
            solver = self.solvers[0]
            if number > 1:
                solver = self.new_solver(number, role)
                self.solvers.append(solver)
            for solution in solver.solutions():
                self.messages.put(solution)
            return solver.is_exhausted
        except Stopped:
            return False
        except Exception as error:
            return error

    def statistics(self) -> Statistics:
        """Counts are totals; a strategy's own figures are those of the first worker."""
        solvers = list(self.solvers)
        totals = [solver.totals() for solver in solvers]
        statistics = solvers[0].statistics()
        statistics |= {name: sum(each[name] for each in totals) for name in totals[0]}
        statistics["peakDepth"] = max(solver.peak_depth for solver in solvers)
        statistics["solutions"] = self.harvest.count
        statistics.pop("objective", None)
        bounds = [solver.worker.objective_bound for solver in solvers]
        return statistics | self.harvest.statistics(bounds, self.is_exhausted)


def _start(thread: threading.Thread) -> None:
    try:
        thread.start()
    except RuntimeError:
        raise InputError("not enough memory or processes for more threads: lower -p") from None
