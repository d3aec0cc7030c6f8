"""`on_restart`: the model computes each run's neighbourhood from what the last runs did."""

from collections.abc import Iterable, Sequence
from enum import IntEnum
from functools import cached_property
from random import Random

from fzn_solver.flatzinc.items import Variable
from fzn_solver.flatzinc.model import Operand
from fzn_solver.heuristics.candidates import View
from fzn_solver.heuristics.combinators import FirstOf
from fzn_solver.heuristics.restart_inputs import Inputs, consequences
from fzn_solver.options.annotations import Hint
from fzn_solver.options.on_restart import OnRestart
from fzn_solver.options.plan import Plan
from fzn_solver.posting.network import Network
from fzn_solver.posting.readout import Readout
from fzn_solver.strategies.strategy import Context, Report, Run, Statistics, Strategy

#: What it costs to give one input its value, in work units.
INPUT_WORK = 1e-6
#: The true literal, and a value that it lacks.
IMPOSSIBLE = (0, -1)


class Status(IntEnum):
    """As MiniZinc numbers them. A run ends at its first solution, so there is never an OPT."""

    START = 1
    UNKNOWN = 2
    UNSAT = 3
    SAT = 4


class Restarting(Strategy):
    """The engine is exhausted only if no values of the inputs leave a solution: a true proof."""

    def __init__(
        self, network: Network, asked: OnRestart, inner: Strategy, plan: Plan, context: Context
    ) -> None:
        self.network, self.asked, self.inner = network, asked, inner
        self.plan, self.context = plan, context
        self.random = Random(plan.seed)
        builder, store = network.builder, network.search.store
        self.watched = [*(x for x, _ in asked.last_values), *asked.markers]
        #: The variables whose values in a solution may force a marker.
        self.decisions = _decisions(network, plan) if asked.markers else []
        self.views = _views(network, [*asked.operands, *self.decisions])
        self.inputs = Inputs(store, [self.views[x][0] for x in self.watched])
        self.recalled = Readout(store, [self.views[x] for x, _ in asked.solution_values])
        self.decided = Readout(store, [self.views[x] for x in self.decisions])

        self.status = Status.START
        self.first_values = [
            scale * builder.lb(x) + offset
            for x, scale, offset in (self.views[x] for _, x in asked.last_values)
        ]
        self.last_values = self.first_values.copy()
        #: Empty before the first solution, which leaves the inputs of `sol` free.
        self.solution_values: list[int] = []
        self.decision_values: list[int] = []
        #: The inputs of the last run, with their values.
        self.given: list[tuple[Operand, int]] = []
        self.solutions = 0
        self.repeats = _Repeats()
        #: A solution may come again, unless that is all that would happen.
        self.passes_solutions = network.objective is None
        self.stays_at_start = False
        self.is_stuck = False

    def next_run(self, last: Report | None) -> Run | None:
        if self.is_stuck and self.inputs.refuted >= 0:
            self.has_ended = True
            self.context.warn("on_restart only repeats runs that fail, so the search has stopped")
        elif last is not None and not self.is_stuck:
            self.follow(last)
        self.has_ended |= self.context.stop.requested
        run = None if self.has_ended else self.inner.next_run(last)
        if run is None:
            return None
        if self.is_stuck:
            # With free inputs, a proof is still a proof. A solution is none of the model's
            # making, so the run ends just short of it.
            self.inputs.assume([IMPOSSIBLE])
            return run._replace(brancher=FirstOf([run.brancher, self.inputs]))
        self.given = self.next_values()
        self.inputs.assume(_on_handles(self.views, self.given))
        self.network.search.spend(INPUT_WORK * len(self.given))
        return run._replace(
            brancher=FirstOf([self.inputs, run.brancher]),
            ends_at_solution=True,
            before_restart=self.note_solution,
            notes={"status": self.status.name},
        )

    def next_values(self) -> list[tuple[Operand, int]]:
        """Those that a model counts with go first, so that they act even if the rest fail."""
        asked = self.asked
        if self.stays_at_start:
            self.status, self.solution_values = Status.START, []
            self.last_values = self.first_values.copy()
        return [
            *((x, self.status) for x in asked.statuses),
            *zip((x for _, x in asked.last_values), self.last_values, strict=True),
            *((x, self.random.randint(low, high)) for low, high, x in asked.draws),
            *zip((x for _, x in asked.solution_values), self.solution_values, strict=False),
        ]

    def note_solution(self) -> None:
        search = self.network.search
        self.decision_values = []
        if search.solutions > self.solutions:
            self.solutions = search.solutions
            self.solution_values = self.recalled.values()
            self.decision_values = self.decided.values()
            if self.passes_solutions:
                search.pass_solution()

    def follow(self, last: Report) -> None:
        """Take in what the last run did."""
        status_before, is_refuted = self.status, self.inputs.refuted >= 0
        self.status = (
            Status.SAT if last.solutions else Status.UNSAT if is_refuted else Status.UNKNOWN
        )
        if self.watched and self.follow_watched():
            self.has_ended = True
            self.is_declared_complete = self.solutions > 0
            if self.network.objective is not None or not self.solutions:
                self.context.warn("the model's complete() ended the search, with no proof")
            return
        is_progress = not is_refuted and not (last.solutions and self.passes_solutions)
        if is_progress:
            self.repeats = _Repeats()
            return
        is_cycle = not self.asked.draws and self.repeats.add(self.given, last.solutions > 0)
        # Every run from now on would have this status, and fail on it at once.
        is_barred = status_before == Status.UNSAT and self.inputs.refuted < len(self.asked.statuses)
        if is_cycle or (is_refuted and is_barred and not self.asked.markers):
            self.leave_cycle(is_cycle and self.repeats.has_solution)
        elif self.stays_at_start and self.inputs.refuted < len(self.given) - len(self.asked.draws):
            self.leave_cycle(has_solution=False)

    def follow_watched(self) -> bool:
        """Update the last values. Returns whether the model has declared the search complete."""
        count = len(self.last_values)
        values = _in_model(self.views, self.watched, self.inputs.last_values())
        is_complete = False
        if not self.inputs.has_held or any(values[count:]):
            # Learnt clauses can end a run before its inputs have acted, and a free choice can set
            # a marker. An engine that has neither shows what the constraints alone make of them.
            twin, views = self.twin
            given = [*self.given, *zip(self.decisions, self.decision_values, strict=False)]
            handles = [views[x][0] for x in self.watched]
            before = twin.search.work_units
            sure, last = consequences(twin.search, _on_handles(views, given), handles)
            self.network.search.spend(twin.search.work_units - before)
            is_complete = any(_in_model(views, self.watched, sure)[count:])
            if not self.inputs.has_held:
                values = _in_model(views, self.watched, last)
        for place, value in enumerate(values[:count]):
            if value is not None:
                self.last_values[place] = value
        return is_complete

    @cached_property
    def twin(self) -> tuple[Network, dict[Operand, View]]:
        network = Network(self.network.model, self.plan.engine, self.context.stop)
        return network, _views(network, self.views)

    def leave_cycle(self, has_solution: bool) -> None:
        self.repeats = _Repeats()
        if has_solution:
            self.passes_solutions = False
        elif self.network.objective is not None and not self.stays_at_start:
            # The first run could have found any of its solutions, so it may as well go on.
            self.stays_at_start = True
        else:
            self.is_stuck = True

    def statistics(self) -> Statistics:
        return self.inner.statistics()


class _Repeats:
    """Finds a cycle in the inputs of successive runs, by Brent's method."""

    def __init__(self) -> None:
        self.kept: object = None
        self.count = 0
        #: Whether a run since the one that is kept had a solution.
        self.has_solution = False

    def add(self, inputs: object, has_solution: bool) -> bool:
        self.has_solution |= has_solution
        if inputs == self.kept:
            return True
        self.count += 1
        if self.count.bit_count() == 1:
            self.kept, self.has_solution = inputs, False
        return False


def _decisions(network: Network, plan: Plan) -> list[Operand]:
    source = network.model.source
    phases = (phase for phase in plan.annotations.phases if not isinstance(phase, Hint))
    searched = (x for phase in phases for x in phase.operands)
    declared = (x for x in source.variables if not x.is_introduced and network.builder.is_posted(x))
    operands = [*source.output_operands(), *searched, *declared]
    return list(dict.fromkeys(x for x in operands if isinstance(x, Variable)))


def _views(network: Network, operands: Iterable[Operand]) -> dict[Operand, View]:
    return {x: network.builder.view(x) for x in operands}


def _on_handles(
    views: dict[Operand, View], values: Iterable[tuple[Operand, int]]
) -> list[tuple[int, int]]:
    pairs = []
    for operand, value in values:
        x, scale, offset = views[operand]
        own, rest = divmod(value - offset, scale)
        pairs.append(IMPOSSIBLE if rest or abs(own) >= 2**63 else (x, own))
    return pairs


def _in_model(
    views: dict[Operand, View], operands: list[Operand], values: Sequence[int | None]
) -> list[int | None]:
    return [
        None if value is None else views[x][1] * value + views[x][2]
        for x, value in zip(operands, values, strict=True)
    ]
