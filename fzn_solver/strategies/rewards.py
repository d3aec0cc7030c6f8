"""Rewards: how well a run went, from 0 to 1."""

from collections import deque
from collections.abc import Callable, Iterable
from math import inf, log

from fzn_solver.engine.search import Search
from fzn_solver.heuristics.tight_clauses import TightClauses
from fzn_solver.heuristics.tree_sizes import PrunedSpace, SelectedSpace
from fzn_solver.options.settings import Reward
from fzn_solver.strategies.strategy import Report

#: A run is ranked among so many before it.
RECENT_RUNS = 16
#: In work units: what even a run without a node is taken to cost.
LEAST_WORK = 1e-6


def explored_subtree(nodes: int, log_space: float) -> float:
    """Paparrizou and Wattez, 2020. The space is that of the variables that the run decided on."""
    return _share(log(max(nodes, 1)), log_space)


def pruned_tree(log_pruned: float, log_space: float) -> float:
    """Koriche and others, 2022. The space is that of all the variables."""
    return _share(log_pruned, log_space)


def improvement(has_improved: bool, pruned: float) -> float:
    """Any run that finds a solution beats any that does not; the pruned tree ranks the rest."""
    return (has_improved + pruned) / 2


class Progress:
    """The share of the recent runs that did less for each unit of their work.

    A rank needs no units, follows a search that slows down, and fills the range from 0 to 1 that
    the policies' bonuses assume.
    """

    def __init__(self, log_pruning: Callable[[], float]) -> None:
        self.log_pruning = log_pruning
        self.recent: deque[tuple[float, float]] = deque(maxlen=RECENT_RUNS)

    def __call__(self, report: Report) -> float:
        work = max(report.work_units, LEAST_WORK)
        # Solutions come first, and pruning ranks the runs that found none.
        rates = (report.gain or report.solutions) / work, self.log_pruning() - log(work)
        # The run ties with itself, which keeps the first rewards near a half.
        wins = 0.5 + sum((rates > other) + (rates == other) / 2 for other in self.recent)
        reward = wins / (len(self.recent) + 1)
        self.recent.append(rates)
        return reward


def rater(reward: Reward, search: Search, handles: Iterable[int]) -> Callable[[Report], float]:
    """Starts to observe what the reward needs."""
    if reward == "explored_subtree":
        selected = SelectedSpace(search.store)
        search.observe(selected)
        return lambda report: explored_subtree(report.nodes, selected.log_size)
    if reward == "progress" and search.store.learning:
        clauses = TightClauses(search)
        search.observe(clauses)
        return Progress(lambda: log(clauses.total) if clauses.total else -inf)
    pruned = PrunedSpace(search.store, handles)
    search.observe(pruned)
    if reward == "progress":
        return Progress(lambda: pruned.log_size)

    def rate(report: Report) -> float:
        share = pruned_tree(pruned.log_size, pruned.log_whole)
        return improvement(report.solutions > 0, share) if reward == "improvement" else share

    return rate


def _share(part: float, whole: float) -> float:
    return min(max(part / whole, 0.0), 1.0) if whole > 0 else 0.0
