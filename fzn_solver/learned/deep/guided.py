"""`heuristic_search` as one phase among others: it keeps its turn, and its own variables."""

from fzn_solver.heuristics.annotations import AnnotatedSearch
from fzn_solver.heuristics.combinators import InOrder
from fzn_solver.heuristics.completion import by_failures
from fzn_solver.strategies.strategy import Report, Run, Statistics, Strategy

#: The base decides the first run, and then one in so many.
BASE_PERIOD = 3


class Guided(Strategy):
    """In the other runs, recent failures choose the variable and the best solution its value."""

    def __init__(self, annotated: AnnotatedSearch, inner: Strategy) -> None:
        self.inner = inner
        self.runs = 0
        failures, incumbent = annotated.failure_counts, annotated.incumbent
        self.phases = [
            (phase, InOrder(by_failures(phase.views, failures, incumbent)))
            for phase in annotated.deep_phases
        ]

    def next_run(self, last: Report | None) -> Run | None:
        for phase, guided in self.phases:
            phase.switch.current = guided if self.runs % BASE_PERIOD else phase.shallow
        self.runs += 1
        return self.inner.next_run(last)

    def statistics(self) -> Statistics:
        return self.inner.statistics()
