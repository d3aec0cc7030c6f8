"""Core-guided search for an objective that is a sum (Gange and others, 2020).

A *core* is a set of costs that cannot all be at their least. A new variable for their sum takes
over part of their weights, and its higher bound tightens the objective's.
"""

from collections.abc import Generator, Iterable
from typing import NamedTuple

from fzn_solver.engine.brancher import Brancher
from fzn_solver.heuristics.assumptions import Assumptions
from fzn_solver.heuristics.combinators import FirstOf
from fzn_solver.posting.network import Network
from fzn_solver.strategies.cores.regrouping import Regrouping
from fzn_solver.strategies.restarts import luby
from fzn_solver.strategies.strategy import Cutoff, Report, Run

#: A run that shrinks a core or raises its sum gets the failures that the core took, up to this.
SHORT = 20
MOST_TO_SHRINK = 30


class Question(NamedTuple):
    """Can these costs all be within `excess` of their least?"""

    costs: Iterable[int]
    #: 0 leaves it to propagation.
    failures: int
    excess: int = 0


class CoreFinder:
    """It keeps its own cutoffs, which start again at each core."""

    def __init__(self, network: Network, objective: Regrouping, scale: int) -> None:
        self.builder = network.builder
        self.objective = objective
        self.scale = scale
        self.assumptions = Assumptions(network.search)
        self.questions = self.ask()
        #: The caller puts the report of each run here.
        self.last = Report(0, 0, 0, 0)
        #: The cores so far that were short enough to shrink.
        self.short_cores = 0

    def next_run(self, rest: Brancher) -> Run:
        question = next(self.questions)
        self.assumptions.assume(question.costs, question.excess, not question.failures)
        cutoff = Cutoff(question.failures or SHORT, "failures")
        brancher = FirstOf([self.assumptions, rest])
        return Run(brancher, ("cores",), cutoff, ends_at_solution=True, is_counted=True)

    def ask(self) -> Generator[Question, None, None]:
        """The heaviest costs first. New sums wait until the other costs give no more cores."""
        objective, cutoffs = self.objective, luby(self.scale)
        least_weight = objective.weight_below(None) // 2 + 1
        while True:
            costs = objective.costs_from(least_weight)
            has_found = False
            while True:
                yield Question(costs, next(cutoffs))
                if core := self.assumptions.core():
                    effort = min(self.last.failures, SHORT)
                    core = yield from self.shrink(core, effort)
                    self.short_cores += len(core) <= MOST_TO_SHRINK
                    yield from self.raise_cost(objective.regroup(core), effort)
                    for cost in core:
                        if objective.weights.get(cost, 0) < least_weight:
                            del costs[cost]
                    has_found, cutoffs = True, luby(self.scale)
                elif has_found or self.last.solutions:
                    break
            objective.post()
            if not has_found:
                least_weight = objective.weight_below(least_weight) // 2 + 1

    def shrink(
        self, core: dict[int, int], effort: int
    ) -> Generator[Question, None, dict[int, int]]:
        """Try it without each cost, the lightest first."""
        if len(core) > MOST_TO_SHRINK:
            yield Question(core, effort)
            core = self.assumptions.core() or core
        if len(core) <= MOST_TO_SHRINK:
            for cost in sorted(core, key=self.objective.weights.__getitem__):
                if cost in core and len(core) > 1:
                    yield Question([other for other in core if other != cost], effort)
                    core = self.assumptions.core() or core
        return core

    def raise_cost(self, cost: int, effort: int) -> Generator[Question, None, None]:
        """By doubling steps, or a wide cost would take a core for each unit."""
        excess = 0
        while self.builder.lb(cost) + excess < self.builder.ub(cost):
            yield Question([cost], effort, excess)
            if not (core := self.assumptions.core()):
                return
            self.objective.regroup(core)
            excess = 2 * excess + 1
