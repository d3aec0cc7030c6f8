"""Solves one model: sets workers on it, and hands out their solutions."""

from collections.abc import Callable, Iterator
from functools import cache
from typing import TYPE_CHECKING

from fzn_solver.engine.stop import StopFlag
from fzn_solver.errors import InputError, Stopped
from fzn_solver.flatzinc.model import Model
from fzn_solver.harvest import Harvest, Solution
from fzn_solver.heuristics.annotations import AnnotatedSearch
from fzn_solver.network.network import Network
from fzn_solver.settings import Settings
from fzn_solver.strategies.ledger import Ledger, Trace
from fzn_solver.strategies.selection import choose_strategy
from fzn_solver.strategies.strategy import Context, Statistics, Strategy
from fzn_solver.worker import Worker

if TYPE_CHECKING:
    from fzn_solver.exchange import Exchange
    from fzn_solver.store.classifiers import Classifier


class Solver:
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
        exchange: "Exchange | None" = None,
    ) -> None:
        """The `deadline` is for planning only: the caller requests the stop."""
        self.model = model
        self.settings = settings
        self.exchange = exchange
        # Every worker would warn of the same things.
        self.context = Context(stop, cache(warn), log, deadline, classifier)
        self.harvest = Harvest(model.goal, settings.solution_limit, settings.deep_independent)
        self.ledger = Ledger(trace)
        self.known = _known_solution(model, settings, stop) if settings.debug_solution else None
        self.worker = self.new_worker(settings, None)
        #: Of the workers before this one.
        self.past_totals: dict[str, float] = dict.fromkeys(self.worker.totals(), 0)
        self.past_depth = 0

        network = self.worker.network
        variables, booleans = (
            network.builder.handle_count() // 2 - 1,
            network.builder.boolean_count(),
        )
        propagators, clauses = network.search.store.propagator_count, network.search.clauses.count
        self.sizes = {
            "variables": variables,
            "intVariables": variables - booleans,
            "boolVariables": booleans,
            "propagators": propagators,
            "clauses": clauses,
        }
        if log is not None:
            log(f"posted {variables} variables, {clauses} clauses and {propagators} propagators")

    @property
    def is_exhausted(self) -> bool:
        """Whether every solution has been given, or the last one is optimal."""
        return self.worker.is_exhausted

    @property
    def peak_depth(self) -> int:
        return max(self.past_depth, self.worker.search.peak_depth)

    def solutions(self) -> Iterator[Solution]:
        """Each solution once; when optimising, each improving one."""
        yield from self.worker.solutions()
        while self.worker.wants_successor:
            self.replace_worker()
            yield from self.worker.solutions()

    def new_worker(self, settings: Settings, predecessor: Strategy | None) -> Worker:
        if self.known is None:
            network = Network(self.model, settings, self.context.stop)
        else:
            from fzn_solver.debugging import checked_network

            network = checked_network(self.model, settings, self.context.stop, self.known)
        try:
            annotated = AnnotatedSearch(network, settings.seed, self.context.warn)
            strategy = choose_strategy(annotated, settings, self.context, predecessor)
        except InputError as error:
            raise InputError(error.message, self.model.solve_line) from None
        link = None if self.exchange is None else self.exchange.connect(annotated, self.harvest)
        return Worker(network, strategy, settings, self.context, self.harvest, self.ledger, link)

    def replace_worker(self) -> None:
        totals, depth = self.totals(), self.peak_depth
        settings = self.settings._replace(
            node_limit=_left(self.settings.node_limit, totals["nodes"]),
            fail_limit=_left(self.settings.fail_limit, totals["failures"]),
        )
        successor = self.new_worker(settings, self.worker.strategy)
        self.worker, self.past_totals, self.past_depth = successor, totals, depth

    def totals(self) -> dict[str, float]:
        return {name: self.past_totals[name] + own for name, own in self.worker.totals().items()}

    def statistics(self) -> Statistics:
        """Safe to call from another thread."""
        return {
            **self.sizes,
            **self.totals(),
            "peakDepth": self.peak_depth,
            "solutions": self.harvest.count,
            **self.ledger.statistics(),
            **self.worker.strategy.statistics(),
            **self.harvest.statistics([self.worker.objective_bound], self.is_exhausted),
        }


def _known_solution(model: Model, settings: Settings, stop: StopFlag) -> list[int]:
    """The plain definitions vouch for it, so that it does not depend on the code under test."""
    from fzn_solver.debugging import with_given_values

    fixed = with_given_values(model, settings.debug_solution)
    plain = Settings(free_search=True, presolve=False, check=True)
    solver = Solver(fixed, plain, stop, warn=lambda message: None)
    for solution in solver.solutions():
        return solution.values
    if solver.is_exhausted:
        raise InputError(f"--debug-solution: {settings.debug_solution} holds no solution")
    raise Stopped


def _left(limit: int | None, used: float) -> int | None:
    return None if limit is None else limit - int(used)
