"""Values that are chosen for their effect on the objective's bound."""

from collections.abc import Iterable

from fzn_solver.engine.brancher import Brancher
from fzn_solver.heuristics.by_domain import InputOrder


def cheapest_first(costs: Iterable[int]) -> Brancher:
    """Each cost in turn is put in the lower half of what is left of it."""
    return InputOrder([(cost, 1, 0) for cost in costs], "indomain_split")
