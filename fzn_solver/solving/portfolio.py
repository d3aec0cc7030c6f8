"""Parallel search: a solver on each thread."""

import threading
from collections.abc import Iterator
from contextlib import suppress
from enum import Enum, auto
from functools import cache
from queue import Empty, Queue

from fzn_solver.engine.allocation import prepare_thread
from fzn_solver.errors import InputError, Stopped
from fzn_solver.model.presolved import PresolvedModel
from fzn_solver.options.plan import Plan
from fzn_solver.solving.exchange import Exchange
from fzn_solver.solving.gap import Standing
from fzn_solver.solving.lockstep import Lockstep
from fzn_solver.solving.log import Trace
from fzn_solver.solving.solutions import Solution, SolutionFilter
from fzn_solver.solving.solver import Solver
from fzn_solver.strategies.strategy import Context, Statistics

#: A worker waits for a slow reader once this many solutions are unread.
MOST_UNREAD = 64
POLL_SECONDS = 0.2


class Ending(Enum):
    PROVED = auto()
    WITHIN_GAP = auto()
    #: A worker's last message, unless that is an exception.
    LEFT = auto()


Message = Solution | Ending | Exception


class Portfolio:
    """Used as a `Solver` is. It requests the stop itself when the search is over."""

    def __init__(
        self, model: PresolvedModel, plans: list[Plan], context: Context, trace: Trace | None = None
    ) -> None:
        first, log = plans[0], context.log
        self.model, self.plan = model, first
        self.stop = context.stop
        self.solution_filter = SolutionFilter(model.source, first.stopping, True)
        self.is_exhausted = False
        # No worker takes memory until then: a thread that starts without any ends the process.
        self.all_started = threading.Event()
        self.messages: Queue[Message] = Queue(MOST_UNREAD)
        # Even sending a message takes memory.
        self.has_lost_message = False
        self.lockstep = Lockstep(len(plans), self.deliver) if first.is_deterministic else None
        #: In lockstep, the workers must know of the last solution before it has been read.
        self.delivered = SolutionFilter(model.source, first.stopping, True)
        self.links = links = Exchange(plans, self.lockstep).links
        context = context._replace(warn=cache(context.warn))

        def new_solver(number: int, plan: Plan) -> Solver:
            own_log = None if log is None else lambda line: log(f"worker {number}: {line}")
            own_trace = None if trace is None else lambda line: trace({**line, "worker": number})
            return Solver(model, plan, context._replace(log=own_log), own_trace, links[number - 1])

        self.new_solver = new_solver
        self.plans = plans
        # The first is made here, so that bad input is reported before any thread starts.
        self.solvers = {1: new_solver(1, first)}

    def solutions(self) -> Iterator[Solution]:
        threads = [
            threading.Thread(target=self.work, args=(number, plan), daemon=True)
            for number, plan in enumerate(self.plans, 1)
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
        """A proof can rest only on solutions that are ahead of it in the queue.

        In lockstep the workers end by themselves, each at a point that repeats.
        """
        while working and (self.lockstep is not None or not self.is_over()):
            message = self.next_message()
            if isinstance(message, Exception):
                raise message
            if isinstance(message, Ending):
                working -= message is Ending.LEFT
                self.is_exhausted |= message is Ending.PROVED
            elif message is not None and self.solution_filter.admit(message):
                yield message

    def is_over(self) -> bool:
        stopping = self.plan.stopping
        if stopping.has_gap and self.standing().is_within_gap(stopping, self.model.source):
            return True
        return self.is_exhausted or self.solution_filter.is_full

    def next_message(self) -> Message | None:
        """None if there is none for a while."""
        with suppress(Empty):
            return self.messages.get(timeout=POLL_SECONDS)
        if self.has_lost_message:
            raise MemoryError
        return None

    def work(self, number: int, plan: Plan) -> None:
        try:
            self.messages.put(self.search(number, plan))
        except MemoryError:
            self.has_lost_message = True

    def search(self, number: int, plan: Plan) -> Message:
        try:
            try:
                prepare_thread()
                self.all_started.wait()
                self.stop.check()
                if number > 1:
                    self.solvers[number] = self.new_solver(number, plan)
                self.report(number, self.solvers[number])
            finally:
                self.links[number - 1].leave()
        except Stopped:
            pass
        except Exception as error:
            return error
        return Ending.LEFT

    def report(self, number: int, solver: Solver) -> None:
        def send(message: Solution | Ending) -> None:
            if self.lockstep is None:
                self.messages.put(message)
            else:
                self.lockstep.post(number - 1, solver.worker.search.work_units, message)

        for solution in solver.solutions():
            send(solution._replace(finder=f"{solution.finder}, worker {number}"))
        if solver.is_exhausted:
            send(Ending.PROVED)
        elif solver.worker.is_within_gap():
            send(Ending.WITHIN_GAP)

    def deliver(self, message: Solution | Ending) -> bool:
        """Returns whether it ends the solve."""
        self.messages.put(message)
        if isinstance(message, Ending):
            return True
        is_counted = self.model.source.sense == "satisfy" and self.delivered.limit > 0
        return is_counted and self.delivered.admit(message) and self.delivered.is_full

    def started_solvers(self) -> list[Solver]:
        return [solver for _, solver in sorted(self.solvers.copy().items())]

    def standing(self) -> Standing:
        """Safe to call from another thread."""
        solvers = self.started_solvers()
        bounds = [solver.worker.objective_bound for solver in solvers]
        failures = sum(int(solver.totals()["failures"]) for solver in solvers)
        return self.solution_filter.standing(bounds, self.is_exhausted, failures)

    def statistics(self) -> Statistics:
        """Counts are totals, an arm's too. Other figures are those of the first worker."""
        solvers = self.started_solvers()
        totals = [solver.totals() for solver in solvers]
        statistics = solvers[0].statistics()
        statistics |= {name: sum(each[name] for each in totals) for name in totals[0]}
        if self.plan.seat is not None:
            statistics |= _arm_totals(solvers)
        statistics["peakDepth"] = max(solver.peak_depth for solver in solvers)
        statistics["solutions"] = self.solution_filter.count
        statistics["work"] = max(each["work"] for each in totals)
        statistics |= self.solution_filter.trace()
        statistics.pop("objective", None)
        bounds = [solver.worker.objective_bound for solver in solvers]
        return statistics | self.solution_filter.statistics(bounds, self.is_exhausted)


def _arm_totals(solvers: list[Solver]) -> Statistics:
    totals: dict[str, float] = {}
    for solver in solvers:
        for name, value in solver.statistics().items():
            is_count = name.startswith("arm_") and name.endswith(("_work", "_solutions", "_runs"))
            if is_count and not isinstance(value, str):
                totals[name] = totals.get(name, 0) + value
    return dict(totals)


def _start(thread: threading.Thread) -> None:
    try:
        thread.start()
    except RuntimeError:
        raise InputError("not enough memory or processes for more threads: lower -p") from None
