"""Answers whether some of the constraints can hold together.

One engine assumes their switches, so that what it learns serves every later question. It searches
by conflict activity and with the linear relaxation. A hard question also goes to free search.
"""

from collections.abc import Callable, Sequence
from math import inf

from fzn_solver.engine.brancher import Brancher
from fzn_solver.engine.outcome import Outcome
from fzn_solver.explaining.flat_models import settle, varied
from fzn_solver.flatzinc.items import Constraint
from fzn_solver.flatzinc.model import Model
from fzn_solver.heuristics.annotations import AnnotatedSearch
from fzn_solver.heuristics.assumptions import Assumptions
from fzn_solver.heuristics.choice import Incumbent
from fzn_solver.heuristics.combinators import FirstOf
from fzn_solver.lp.branching import Branching
from fzn_solver.lp.matrix import Matrix
from fzn_solver.lp.relaxation import Relaxation
from fzn_solver.lp.translation import translate
from fzn_solver.options.settings import Settings
from fzn_solver.posting.network import Network, presolved
from fzn_solver.solving.session import resolve
from fzn_solver.strategies.arms.arm import Setup
from fzn_solver.strategies.relaxation.solvers import Solvers
from fzn_solver.strategies.restarts import luby
from fzn_solver.strategies.strategy import Context

#: True if they can hold, some of them that conflict, or None if the work ran out.
Answer = bool | list[int] | None
Method = Callable[[Sequence[int], float], Answer]

#: In work units. The slices double, and the method that answered last gets several at a time.
FIRST_SLICE, WINNERS_SLICES = 0.005, 4
#: Free search starts afresh, so its slices are at least this, and this many times the posting.
LEAST_FRESH, FRESH_PAYBACK = 0.3, 10
RESTART_FAILURES = 100


class Oracle:
    def __init__(self, model: Model, context: Context) -> None:
        self.model, self.context = model, context
        self.switches = model.output_operands()
        (plan,) = resolve(model, Settings(free_search=True), context.warn)
        simplified = presolved(model, context.stop, keeps="solutions")
        self.network = network = Network(simplified, plan.engine, context.stop)
        self.search = network.search
        #: To `Assumptions`, a switch that is off is a cost.
        self.costs = [network.builder.literal(switch) ^ 1 for switch in self.switches]
        self.setup = Setup(AnnotatedSearch(network, plan.annotations, 0, context.warn), plan)
        self.assumptions = Assumptions(self.search)
        #: Keeps the other switches off, which saved phases would turn on again.
        self.others = Assumptions(self.search)
        self.activity = FirstOf(self.setup.activity)
        self.branching: Branching | None = None
        self.methods: list[Method] = [self.by_activity, self.by_relaxation, self.by_free_search]
        self.cutoffs = luby(RESTART_FAILURES)
        self.fresh_work = 0.0

    @property
    def work_units(self) -> float:
        return self.search.work_units + self.fresh_work

    def confined_to(self, members: Sequence[int]) -> "Oracle":
        """For questions about these alone. Presolve removes the other constraints."""
        return Oracle(varied(self.model, self.switches, self.turned_off_but(members)), self.context)

    def turned_off_but(self, members: Sequence[int]) -> list[Constraint]:
        on = set(members)
        return [
            Constraint("bool_eq", (x, False)) for k, x in enumerate(self.switches) if k not in on
        ]

    def ask(self, chosen: Sequence[int], work_units: float = inf) -> Answer:
        end, size = self.work_units + work_units, FIRST_SLICE + self.setup.posting_work
        self.cutoffs = luby(RESTART_FAILURES)
        while self.work_units < end:
            for place, method in enumerate(self.methods):
                answer = method(chosen, size if place else WINNERS_SLICES * size)
                if answer is not None:
                    self.methods.insert(0, self.methods.pop(place))
                    return answer
            size *= 2
        return None

    def by_activity(self, chosen: Sequence[int], units: float) -> Answer:
        end, answer = self.search.work_units + units, None
        while answer is None and self.search.work_units < end:
            answer = self.run(chosen, [], self.search.failures + next(self.cutoffs), end)
        return answer

    def by_relaxation(self, chosen: Sequence[int], units: float) -> Answer:
        if self.branching is None:
            relaxation = self.relaxation()
            self.solvers = Solvers(self.setup, relaxation)
            self.branching = Branching(relaxation, self.search, Incumbent(), 0)
        if self.solvers.are_spent:
            return None
        self.branching.prepare("tree", units, 0)
        answer = self.run(chosen, [self.branching], None, self.search.work_units + units)
        if answer != []:
            self.solvers.review(1 / len(self.methods))
        return answer

    def by_free_search(self, chosen: Sequence[int], units: float) -> Answer:
        if units < max(LEAST_FRESH, FRESH_PAYBACK * self.setup.posting_work):
            return None
        on = [Constraint("bool_eq", (self.switches[k], True)) for k in chosen]
        answer = settle(
            varied(self.model, [], on + self.turned_off_but(chosen)), units, self.context
        )
        self.fresh_work += units
        if answer is None:
            return None
        return list(chosen) if answer is False else True

    def relaxation(self) -> Relaxation:
        steps = translate(self.network, Matrix(self.search))
        try:
            while True:
                next(steps)
                self.context.stop.check()
        except StopIteration as end:
            relaxation: Relaxation = end.value
            return relaxation

    def run(
        self, chosen: Sequence[int], leaders: list[Brancher], failures: int | None, end: float
    ) -> Answer:
        search, costs, lb = self.search, self.costs, self.network.builder.lb
        # `Assumptions` would pass over a switch that is off at the root.
        outcome = search.run(self.activity, node_cutoff=search.nodes)
        if outcome is Outcome.EXHAUSTED:
            return []
        search.pass_solution()
        self.context.stop.check()
        if off := [k for k in chosen if lb(costs[k]) == 1 - (costs[k] & 1)]:
            return off[:1]
        self.assumptions.assume([costs[k] for k in chosen], 0, False)
        on = set(chosen)
        self.others.assume([cost ^ 1 for k, cost in enumerate(costs) if k not in on], 0, False)
        brancher = FirstOf([self.assumptions, self.others, *leaders, self.activity])
        outcome = search.run(brancher, failures, unit_cutoff=end)
        self.context.stop.check()
        search.pass_solution()
        search.restart()
        if outcome is Outcome.EXHAUSTED:
            return []
        if core := self.assumptions.core():
            return [k for k in chosen if costs[k] in core]
        return True if outcome is Outcome.SOLUTION else None
