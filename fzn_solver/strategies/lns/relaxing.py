"""`relax_and_reconstruct`: every run after the first solution is in a neighbourhood."""

from fzn_solver.heuristics.annotations import AnnotatedSearch
from fzn_solver.heuristics.candidates import distinct_candidates
from fzn_solver.heuristics.combinators import FirstOf
from fzn_solver.heuristics.neighbourhood import Neighbourhood
from fzn_solver.strategies.strategy import Report, Run, Statistics, Strategy


class Relaxing(Strategy):
    def __init__(self, annotated: AnnotatedSearch, inner: Strategy, seed: int) -> None:
        store, incumbent = annotated.network.search.store, annotated.incumbent
        choices = ((view, None) for view in annotated.relaxed)
        self.neighbourhood = Neighbourhood(distinct_candidates(store, choices, seed, incumbent))
        self.chance = 1 - annotated.kept_percent / 100
        self.inner = inner

    def next_run(self, last: Report | None) -> Run | None:
        run = self.inner.next_run(last)
        if run is None:
            return None
        self.neighbourhood.free_each(self.chance)
        brancher = FirstOf([self.neighbourhood, run.brancher])
        return run._replace(brancher=brancher, ends_at_solution=True)

    def statistics(self) -> Statistics:
        return self.inner.statistics()
