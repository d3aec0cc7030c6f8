"""The description of a checkpoint: the paper's 95 features, its number and its cutoff."""

from fzn_solver.engine.search import Search
from fzn_solver.heuristics.merit import MeritBrancher
from fzn_solver.learned.continuous.counters import Counters, Summary

RUN_FIGURES = 11
#: The features are stored in single precision.
LARGEST = 1e38


class Describer:
    def __init__(self, search: Search, impact: MeritBrancher) -> None:
        self.search = search
        self.counters = Counters(search.store, search.fixpoint, impact)
        search.observe(self.counters)
        self.static = self.counters.of_problem()
        self.last_run = [0.0] * RUN_FIGURES
        self.all_runs = [Summary() for _ in range(RUN_FIGURES)]
        self.nodes = 0

    def note_end_of_run(self) -> None:
        """Before the restart."""
        self.last_run = [self.search.nodes - self.nodes, *self.counters.of_last_node()]
        self.nodes = self.search.nodes
        for summary, figure in zip(self.all_runs, self.last_run, strict=True):
            summary.add(figure)

    def describe(self, checkpoint: int, cutoff: int) -> list[float]:
        features = [
            *self.static,
            *self.counters.of_heuristics(),
            *self.last_run,
            *(summary.mean for summary in self.all_runs),
            *(summary.variance for summary in self.all_runs),
            checkpoint,
            cutoff,
        ]
        return [min(float(feature), LARGEST) for feature in features]
