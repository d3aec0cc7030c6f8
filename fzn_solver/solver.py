"""Solves one model: sets workers on it, and hands out their solutions."""

from collections.abc import Callable, Iterator
from functools import cache
from typing import TYPE_CHECKING

from fzn_solver.engine.stop import StopFlag
from fzn_solver.flatzinc.model import Model
from fzn_solver.harvest import Harvest, Solution
from fzn_solver.network.network import Network
from fzn_solver.settings import Settings
from fzn_solver.strategies.ledger import Ledger, Trace
from fzn_solver.strategies.selection import choose_strategy
from fzn_solver.strategies.strategy import Context, Statistics, Strategy
from fzn_solver.worker import Worker

if TYPE_CHECKING:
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
    ) -> None:
        """The `deadline` is for planning only: the caller requests the stop."""
        self.model = model
        self.settings = settings
        # Every worker would warn of the same things.
        self.context = Context(stop, cache(warn), log, deadline, classifier)
        self.harvest = Harvest(model.goal, settings.solution_limit, settings.deep_independent)
        self.ledger = Ledger(trace)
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

    def solutions(self) -> Iterator[Solution]:
        """Each solution once; when optimising, each improving one."""
        yield from self.worker.solutions()
        while self.worker.wants_successor:
            self.replace_worker()
            yield from self.worker.solutions()

    def new_worker(self, settings: Settings, predecessor: Strategy | None) -> Worker:
        network = Network(self.model, settings, self.context.stop)
        strategy = choose_strategy(network, settings, self.context, predecessor)
        return Worker(network, strategy, settings, self.context, self.harvest, self.ledger)

    def replace_worker(self) -> None:
        totals, depth = self.totals(), max(self.past_depth, self.worker.search.peak_depth)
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
        statistics: Statistics = {
            **self.sizes,
            **self.totals(),
            "peakDepth": max(self.past_depth, self.worker.search.peak_depth),
            "solutions": self.harvest.count,
            **self.ledger.statistics(),
            **self.worker.strategy.statistics(),
        }
        if self.harvest.objective is not None:
            statistics["objective"] = self.harvest.objective
        return statistics


def _left(limit: int | None, used: float) -> int | None:
    return None if limit is None else limit - int(used)
