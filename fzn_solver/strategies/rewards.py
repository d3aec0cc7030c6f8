"""Rewards: how well a run went, from 0 to 1."""

from collections.abc import Callable, Iterable
from math import log

from fzn_solver.engine.search import Search
from fzn_solver.heuristics.tree_sizes import PrunedSpace, SelectedSpace
from fzn_solver.options.settings import Reward
from fzn_solver.strategies.strategy import Report


def explored_subtree(nodes: int, log_space: float) -> float:
    """Paparrizou and Wattez, 2020. The space is that of the variables that the run decided on."""
    return _share(log(max(nodes, 1)), log_space)


def pruned_tree(log_pruned: float, log_space: float) -> float:
    """Koriche and others, 2022. The space is that of all the variables."""
    return _share(log_pruned, log_space)


def improvement(has_improved: bool, pruned: float) -> float:
    """Any run that finds a solution beats any that does not; the pruned tree ranks the rest."""
    return (has_improved + pruned) / 2


def rater(reward: Reward, search: Search, handles: Iterable[int]) -> Callable[[Report], float]:
    """Starts to observe what the reward needs."""
    if reward == "explored_subtree":
        selected = SelectedSpace(search.store)
        search.observe(selected)
        return lambda report: explored_subtree(report.nodes, selected.log_size)
    pruned = PrunedSpace(search.store, handles)
    search.observe(pruned)

    def rate(report: Report) -> float:
        share = pruned_tree(pruned.log_size, pruned.log_whole)
        return improvement(report.solutions > 0, share) if reward == "improvement" else share

    return rate


def _share(part: float, whole: float) -> float:
    return min(max(part / whole, 0.0), 1.0) if whole > 0 else 0.0
