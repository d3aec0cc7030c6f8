"""Solves one model: sets workers on it, and hands out their solutions."""

from collections.abc import Iterator
from functools import cache
from typing import TYPE_CHECKING

from fzn_solver.heuristics.annotations import AnnotatedSearch
from fzn_solver.model.presolved import PresolvedModel
from fzn_solver.options.plan import Plan, Stopping
from fzn_solver.posting.network import Network
from fzn_solver.solving.assembly import assemble
from fzn_solver.solving.gap import Standing
from fzn_solver.solving.log import RunLog, Trace
from fzn_solver.solving.solutions import Solution, SolutionFilter
from fzn_solver.solving.worker import Worker
from fzn_solver.strategies.strategy import Context, Statistics, Strategy

if TYPE_CHECKING:
    from fzn_solver.solving.exchange import Link

#: What a successor is charged for its network, so that even empty jobs use up a work limit.
REPOSTING_UNITS = 0.001


class Solver:
    def __init__(
        self,
        model: PresolvedModel,
        plan: Plan,
        context: Context,
        trace: Trace | None = None,
        link: "Link | None" = None,
    ) -> None:
        self.model = model
        self.plan = plan
        self.link = link
        # Every worker would warn of the same things.
        self.context = context._replace(warn=cache(context.warn), team=link and link.team)
        may_repeat = plan.deep is not None and plan.deep.is_independent
        may_repeat |= plan.annotations.on_restart is not None
        self.solution_filter = SolutionFilter(model.source, plan.stopping, may_repeat)
        self.run_log = RunLog(trace)
        self.worker = self.new_worker(plan.stopping, None)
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
            **{f"presolve_{rule}": count for rule, count in model.rule_counts.items()},
        }
        if context.log is not None:
            sizes = f"{variables} variables, {clauses} clauses and {propagators} propagators"
            context.log(f"posted {sizes}")

    @property
    def is_exhausted(self) -> bool:
        """Whether every solution has been given, or the last is optimal, or the model says so."""
        return self.worker.is_exhausted or self.worker.strategy.is_declared_complete

    @property
    def peak_depth(self) -> int:
        return max(self.past_depth, self.worker.search.peak_depth)

    def solutions(self) -> Iterator[Solution]:
        """Each solution once; when optimising, each improving one."""
        yield from self.worker.solutions()
        while self.worker.wants_successor:
            self.replace_worker()
            yield from self.worker.solutions()
        self.worker.strategy.conclude()

    def new_worker(self, stopping: Stopping, predecessor: Strategy | None) -> Worker:
        plan, context = self.plan, self.context
        if self.model.known_solution is None:
            network = Network(self.model, plan.engine, context.stop)
        else:
            from fzn_solver.solving.debugging import checked_network

            network = checked_network(self.model, plan, context.stop)
        annotated = AnnotatedSearch(network, plan.annotations, plan.seed, context.warn)
        strategy = assemble(annotated, plan, context, predecessor)
        solutions, link = self.solution_filter, self.link
        if link is not None:
            link.connect(annotated, solutions)
        return Worker(network, strategy, stopping, context, solutions, self.run_log, link)

    def replace_worker(self) -> None:
        totals, depth, whole = self.totals(), self.peak_depth, self.plan.stopping
        left = whole._replace(
            nodes=_left(whole.nodes, totals["nodes"]),
            failures=_left(whole.failures, totals["failures"]),
        )
        successor = self.new_worker(left, self.worker.strategy)
        # Its clock goes on from there, so that solutions and the limit have one scale.
        successor.search.spend(totals.pop("work") + REPOSTING_UNITS)
        totals["work"] = 0
        self.worker, self.past_totals, self.past_depth = successor, totals, depth

    def totals(self) -> dict[str, float]:
        return {name: self.past_totals[name] + own for name, own in self.worker.totals().items()}

    def standing(self) -> Standing:
        """Safe to call from another thread."""
        bounds, failures = [self.worker.objective_bound], int(self.totals()["failures"])
        now = self.solution_filter.standing(bounds, self.worker.is_exhausted, failures)
        return now._replace(is_declared_complete=self.worker.strategy.is_declared_complete)

    def statistics(self) -> Statistics:
        """Safe to call from another thread."""
        is_proved = self.worker.is_exhausted
        return {
            **self.sizes,
            **self.totals(),
            "peakDepth": self.peak_depth,
            "solutions": self.solution_filter.count,
            **self.solution_filter.trace(),
            **self.run_log.statistics(),
            **self.worker.strategy.statistics(),
            **self.solution_filter.statistics([self.worker.objective_bound], is_proved),
        }


def _left(limit: int | None, used: float) -> int | None:
    return None if limit is None else limit - int(used)
