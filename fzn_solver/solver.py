"""Solves one model: asks a strategy for runs, and hands out the solutions that they find."""

from collections.abc import Callable, Generator, Iterator
from time import perf_counter
from typing import NamedTuple

from fzn_solver.engine.outcome import Outcome
from fzn_solver.engine.stop import StopFlag
from fzn_solver.flatzinc.model import Model
from fzn_solver.network.network import Network
from fzn_solver.settings import Settings
from fzn_solver.strategies.ledger import Ledger, Trace
from fzn_solver.strategies.selection import choose_strategy
from fzn_solver.strategies.strategy import Report, Run


class Solution(NamedTuple):
    #: The values of `Model.output_operands()`, with Booleans as 0 and 1.
    values: list[int]
    objective: int | None


class Solver:
    def __init__(
        self,
        model: Model,
        settings: Settings,
        stop: StopFlag,
        warn: Callable[[str], None],
        log: Callable[[str], None] | None = None,
        trace: Trace | None = None,
    ) -> None:
        self.settings = settings
        self.warn = warn
        self.log = log
        self.network = Network(model, settings, stop)
        self.strategy = choose_strategy(self.network, settings, warn)
        self.search = self.network.search
        self.ledger = Ledger(trace)
        self.strategy_seconds = 0.0
        self.objective: int | None = None
        self.goal_value: int | None = None
        #: Whether every solution has been given, or the last one is optimal.
        self.is_exhausted = False
        self.variables = self.network.builder.handle_count() // 2 - 1
        self.booleans = self.network.builder.boolean_count()
        self.clauses = self.search.clauses.count
        if log is not None:
            log(
                f"posted {self.variables} variables, {self.clauses} clauses"
                f" and {self.search.store.propagator_count} propagators"
            )

    def solutions(self) -> Iterator[Solution]:
        """Each solution once; when optimising, each improving one."""
        run = self.strategy.next_run(None)
        while True:
            report, is_last = yield from self.perform(run)
            started = perf_counter()
            if run.rate is not None:
                report = report._replace(reward=run.rate(report))
            self.ledger.record(run, report, self.objective)
            if is_last:
                return
            self.strategy_seconds += perf_counter() - started
            self.search.restart()
            started = perf_counter()
            run = self.strategy.next_run(report)
            self.strategy_seconds += perf_counter() - started

    def perform(self, run: Run) -> Generator[Solution, None, tuple[Report, bool]]:
        """Returns what the run did, and whether the solve is over."""
        search, settings = self.search, self.settings
        nodes, failures, solutions = search.nodes, search.failures, search.solutions
        goal_before = self.goal_value
        failure_cutoff, node_cutoff = settings.fail_limit, settings.node_limit
        if run.cutoff is not None and run.cutoff.unit == "nodes":
            node_cutoff = _sooner(nodes + run.cutoff.size, node_cutoff)
        elif run.cutoff is not None:
            failure_cutoff = _sooner(failures + run.cutoff.size, failure_cutoff)
        has_enough = False
        while (
            outcome := search.run(run.brancher, failure_cutoff, node_cutoff)
        ) is Outcome.SOLUTION:
            yield self.read_solution()
            has_enough = self.network.goal is None and search.solutions == settings.solution_limit
            if has_enough or run.ends_at_solution:
                break
        if outcome is Outcome.EXHAUSTED:
            if self.network.unbounded is not None:
                self.network.unbounded.confirm_exhaustion(self.objective, self.warn)
            self.is_exhausted = True
        gain = (
            0 if goal_before is None or self.goal_value is None else self.goal_value - goal_before
        )
        report = Report(
            search.nodes - nodes, search.failures - failures, search.solutions - solutions, gain
        )
        has_ended = outcome in (Outcome.EXHAUSTED, Outcome.STOPPED)
        return report, has_enough or has_ended or self.is_at_limit()

    def is_at_limit(self) -> bool:
        node_limit, fail_limit = self.settings.node_limit, self.settings.fail_limit
        return (node_limit is not None and self.search.nodes >= node_limit) or (
            fail_limit is not None and self.search.failures >= fail_limit
        )

    def read_solution(self) -> Solution:
        network = self.network
        if network.unbounded is not None:
            network.unbounded.note_solution()
        if network.goal is not None:
            self.objective = network.objective.values()[0]
            self.goal_value = network.builder.lb(network.goal)
            if self.log is not None:
                self.log(f"objective {self.objective} after {self.search.failures} failures")
        return Solution(network.outputs.values(), self.objective)

    def statistics(self) -> dict[str, int | float | str]:
        """Safe to call from another thread."""
        search = self.search
        statistics: dict[str, int | float | str] = {
            "variables": self.variables,
            "intVariables": self.variables - self.booleans,
            "boolVariables": self.booleans,
            "propagators": search.store.propagator_count,
            "clauses": self.clauses,
            "propagations": search.fixpoint.propagations,
            "nodes": search.nodes,
            "failures": search.failures,
            "restarts": search.restarts,
            "peakDepth": search.peak_depth,
            "nogoods": search.nogoods,
            "backjumps": search.backjumps,
            "solutions": search.solutions,
            "steeringTime": max(search.steering_seconds, 0) + self.strategy_seconds,
            **self.ledger.statistics(),
        }
        if self.objective is not None:
            statistics["objective"] = self.objective
        return statistics


def _sooner(cutoff: int, limit: int | None) -> int:
    return cutoff if limit is None else min(cutoff, limit)
