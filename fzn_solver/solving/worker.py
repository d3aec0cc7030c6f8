"""One engine at work: asks a strategy for runs, and makes them."""

from collections.abc import Generator, Iterator
from time import perf_counter
from typing import TYPE_CHECKING

from fzn_solver.engine.outcome import Outcome
from fzn_solver.errors import SolverFault
from fzn_solver.options.plan import Stopping
from fzn_solver.posting.network import Network
from fzn_solver.solving.log import RunLog
from fzn_solver.solving.solutions import Solution, SolutionFilter
from fzn_solver.strategies.strategy import Context, Report, Run, Strategy

if TYPE_CHECKING:
    from fzn_solver.engine.debug_solution import DebugSolution
    from fzn_solver.solving.exchange import Link

#: With a gap to stop at, a long run looks at the bound after each so many failures.
GAP_FAILURES = 200

#: The totals of failures, nodes, work and work units at which a run ends.
Cutoffs = tuple[int | None, int | None, int | None, float | None]


class Worker:
    def __init__(
        self,
        network: Network,
        strategy: Strategy,
        stopping: Stopping,
        context: Context,
        solution_filter: SolutionFilter,
        run_log: RunLog,
        link: "Link | None" = None,
    ) -> None:
        self.network = network
        self.search = network.search
        self.strategy = strategy
        self.stopping = stopping
        self.context = context
        self.solution_filter = solution_filter
        self.run_log = run_log
        self.link = link
        self.strategy_seconds = 0.0
        self.objective_value: int | None = None
        #: Whether every solution has been given, or the last one is optimal.
        self.is_exhausted = False
        self.wants_successor = False

    def solutions(self) -> Iterator[Solution]:
        """Those that are new, or better."""
        run = self.strategy.next_run(None)
        while run is not None:
            report = yield from self.take_turn(run)
            if report is None:
                return
            started = perf_counter()
            run = self.strategy.next_run(report)
            self.strategy_seconds += perf_counter() - started
        self.wants_successor = not self.strategy.has_ended

    def take_turn(self, run: Run) -> Generator[Solution, None, Report | None]:
        """Make the run and restart. Returns None if the solve is over."""
        report, is_last = yield from self.perform(run)
        started = perf_counter()
        if run.rate is not None:
            report = report._replace(reward=run.rate(report))
        self.run_log.record(run, report, self.solution_filter.shown_objective)
        if is_last:
            return None
        if run.before_restart is not None:
            run.before_restart()
        self.strategy_seconds += perf_counter() - started
        self.search.restart()
        if self.link is not None:
            self.link.trade()
            if (best := self.link.adopt_best()) is not None:
                self.objective_value = best
                self.search.enforce_requirement()
            if self.link.is_over:
                return None
        return report

    def perform(self, run: Run) -> Generator[Solution, None, tuple[Report, bool]]:
        """Returns what the run did, and whether the solve is over."""
        search = self.search
        nodes, failures, solutions = search.nodes, search.failures, search.solutions
        objective_before, work_before = self.objective_value, search.work_units
        cutoffs = self.cutoffs(run)
        seconds = None if run.seconds_left is None else run.seconds_left()
        while True:
            outcome = search.run(run.brancher, *self.with_pauses(cutoffs), seconds)
            if search.debug_solution is not None:
                self.report_fault(search.debug_solution)
            if outcome is Outcome.SOLUTION:
                solution = self.read_solution("+".join(run.arms))
                if self.solution_filter.admit(solution):
                    yield solution
                    if self.link is not None:
                        self.link.offer_solution()
                if self.solution_filter.is_full or run.ends_at_solution:
                    break
            elif outcome is not Outcome.CUTOFF or self.has_reached(*cutoffs):
                break
            if self.link is not None:
                self.link.keep_pace()
            if self.is_told_to_end():
                break
            if run.seconds_left is not None and (seconds := run.seconds_left()) <= 0:
                break
        if outcome is Outcome.EXHAUSTED:
            if self.link is not None:
                self.link.adopt_best()
            if self.network.unbounded is not None:
                self.network.unbounded.confirm_exhaustion(
                    self.solution_filter.objective, self.context.warn
                )
            self.is_exhausted = True
        gain = (
            0
            if objective_before is None or self.objective_value is None
            else self.objective_value - objective_before
        )
        counts = search.nodes - nodes, search.failures - failures, search.solutions - solutions
        report = Report(*counts, gain, work_units=search.work_units - work_before)
        has_ended = outcome in (Outcome.EXHAUSTED, Outcome.STOPPED) or self.solution_filter.is_full
        limit = self.stopping
        is_at_limit = self.has_reached(limit.failures, limit.nodes, None, limit.work_units)
        return report, has_ended or is_at_limit or self.is_told_to_end()

    def with_pauses(self, cutoffs: Cutoffs) -> Cutoffs:
        failures, nodes, work, units = cutoffs
        if self.stopping.has_gap:
            failures = _sooner(self.search.failures + GAP_FAILURES, failures)
        if self.link is not None and (pause := self.link.next_pause) is not None:
            units = pause if units is None else min(units, pause)
        return failures, nodes, work, units

    def is_told_to_end(self) -> bool:
        return (self.link is not None and self.link.is_over) or self.is_within_gap()

    def is_within_gap(self) -> bool:
        if not self.stopping.has_gap:
            return False
        now = self.solution_filter.standing([self.objective_bound], False, self.search.failures)
        return now.is_within_gap(self.stopping, self.network.model.source)

    def report_fault(self, solution: "DebugSolution") -> None:
        if solution.fault is None:
            return
        message = f"--debug-solution: {solution.fault}"
        origin = self.network.origin_of(solution.constraint)
        if origin is None:
            raise SolverFault(message)
        raise SolverFault(f"{message}, in {origin}", origin.line)

    def cutoffs(self, run: Run) -> Cutoffs:
        search = self.search
        failure_cutoff, node_cutoff = self.stopping.failures, self.stopping.nodes
        if run.cutoff is not None and run.cutoff.unit == "nodes":
            node_cutoff = _sooner(search.nodes + run.cutoff.size, node_cutoff)
        elif run.cutoff is not None:
            failure_cutoff = _sooner(search.failures + run.cutoff.size, failure_cutoff)
        if run.most_nodes is not None:
            node_cutoff = _sooner(search.nodes + run.most_nodes, node_cutoff)
        work_cutoff = None if run.most_work is None else search.work + run.most_work
        return failure_cutoff, node_cutoff, work_cutoff, self.stopping.work_units

    def has_reached(
        self, failures: int | None, nodes: int | None, work: int | None, units: float | None
    ) -> bool:
        return (
            (failures is not None and self.search.failures >= failures)
            or (nodes is not None and self.search.nodes >= nodes)
            or (work is not None and self.search.work >= work)
            or (units is not None and self.search.work_units >= units)
        )

    def read_solution(self, finder: str) -> Solution:
        network = self.network
        if network.verify is not None:
            network.verify()
        if network.unbounded is not None:
            network.unbounded.note_solution()
        if network.objective is None:
            return Solution(network.outputs.values(), None, self.search.work_units, finder)
        self.objective_value = network.builder.lb(network.objective)
        (objective,) = network.objective_readout.values()
        return Solution(network.outputs.values(), objective, self.search.work_units, finder)

    @property
    def objective_bound(self) -> int | None:
        """None too if a variable has no bounds, as only its 64-bit values are searched."""
        network = self.network
        if network.objective is None or (network.unbounded and network.unbounded.open_ended):
            return None
        x, scale, offset = network.objective_view
        return (
            scale * self.search.objective_ceiling * (1 if x == network.objective else -1) + offset
        )

    def totals(self) -> dict[str, float]:
        """The statistics that add up over workers. Safe to call from another thread."""
        search = self.search
        debugged = search.debug_solution
        return {
            **({} if debugged is None else {"debugChecks": debugged.checks}),
            "work": search.work_units,
            "propagations": search.fixpoint.propagations,
            "nodes": search.nodes,
            "failures": search.failures,
            "restarts": search.restarts,
            "nogoods": search.nogoods,
            "backjumps": search.backjumps,
            "steeringTime": max(search.steering_seconds, 0) + self.strategy_seconds,
        }


def _sooner(cutoff: int, limit: int | None) -> int:
    return cutoff if limit is None else min(cutoff, limit)
