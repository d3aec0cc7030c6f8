"""Parallel search: a solver on each thread, each with a strategy of its own."""

import threading
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from queue import Empty, Queue

from fzn_solver.engine.allocation import prepare_thread
from fzn_solver.errors import InputError, Stopped
from fzn_solver.model.presolved import PresolvedModel
from fzn_solver.options.plan import Plan
from fzn_solver.solving.exchange import Exchange
from fzn_solver.solving.gap import Standing
from fzn_solver.solving.log import Trace
from fzn_solver.solving.solutions import Solution, SolutionFilter
from fzn_solver.solving.solver import Solver
from fzn_solver.strategies.strategy import Context, Statistics

#: A worker waits for a slow reader once this many solutions are unread.
MOST_UNREAD = 64
POLL_SECONDS = 0.2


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
        # A worker's solutions, and last the exception that ended it, or whether it finished.
        self.messages: Queue[Solution | Exception | bool] = Queue(MOST_UNREAD)
        # Even sending a message takes memory.
        self.has_lost_message = False
        is_independent = first.deep is not None and first.deep.is_independent
        exchange = None if is_independent else Exchange(first.is_export_only)
        context = context._replace(warn=cache(context.warn))

        def new_solver(number: int, plan: Plan) -> Solver:
            own_log = None if log is None else lambda line: log(f"worker {number}: {line}")
            own_trace = None if trace is None else lambda line: trace({**line, "worker": number})
            return Solver(model, plan, context._replace(log=own_log), own_trace, exchange)

        self.new_solver = new_solver
        self.plans = plans
        # The first is made here, so that bad input is reported before any thread starts.
        self.solvers = [new_solver(1, first)]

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
        """A proof can rest only on solutions that are ahead of it in the queue."""
        stopping = self.plan.stopping
        while working and not (self.is_exhausted or self.solution_filter.is_full):
            message = self.next_message()
            if isinstance(message, Exception):
                raise message
            if isinstance(message, bool):
                working, self.is_exhausted = working - 1, message
            elif message is not None and self.solution_filter.admit(message):
                yield message
            if stopping.has_gap and self.standing().is_within_gap(stopping, self.model.source):
                return

    def next_message(self) -> Solution | Exception | bool | None:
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

    def search(self, number: int, plan: Plan) -> Exception | bool:
        try:
            prepare_thread()
            self.all_started.wait()
            self.stop.check()
            solver = self.solvers[0]
            if number > 1:
                solver = self.new_solver(number, plan)
                self.solvers.append(solver)
            for solution in solver.solutions():
                self.messages.put(solution._replace(finder=f"{solution.finder}, worker {number}"))
            return solver.is_exhausted
        except Stopped:
            return False
        except Exception as error:
            return error

    def standing(self) -> Standing:
        """Safe to call from another thread."""
        solvers = list(self.solvers)
        bounds = [solver.worker.objective_bound for solver in solvers]
        failures = sum(int(solver.totals()["failures"]) for solver in solvers)
        return self.solution_filter.standing(bounds, self.is_exhausted, failures)

    def statistics(self) -> Statistics:
        """Counts are totals; a strategy's own figures are those of the first worker."""
        solvers = list(self.solvers)
        totals = [solver.totals() for solver in solvers]
        statistics = solvers[0].statistics()
        statistics |= {name: sum(each[name] for each in totals) for name in totals[0]}
        statistics["peakDepth"] = max(solver.peak_depth for solver in solvers)
        statistics["solutions"] = self.solution_filter.count
        statistics["work"] = max(each["work"] for each in totals)
        statistics |= self.solution_filter.trace()
        statistics.pop("objective", None)
        bounds = [solver.worker.objective_bound for solver in solvers]
        return statistics | self.solution_filter.statistics(bounds, self.is_exhausted)


def _start(thread: threading.Thread) -> None:
    try:
        thread.start()
    except RuntimeError:
        raise InputError("not enough memory or processes for more threads: lower -p") from None
