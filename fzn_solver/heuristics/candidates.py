"""The variables that a heuristic chooses among."""

from collections.abc import Iterable
from typing import NamedTuple

from fzn_solver.engine.store import Store
from fzn_solver.heuristics.choice import Incumbent

#: A handle, a positive scale and an offset, as `Builder.view` gives them.
View = tuple[int, int, int]


class Candidates(NamedTuple):
    store: Store
    #: No two are of one variable.
    views: list[View]
    value_choices: list[str | None]
    seed: int
    incumbent: Incumbent | None


def distinct_candidates(
    store: Store,
    choices: Iterable[tuple[View, str | None]],
    seed: int,
    incumbent: Incumbent | None,
) -> Candidates:
    """Keeps the first mention of each variable, with its value choice."""
    by_variable: dict[int, tuple[View, str | None]] = {}
    for view, value_choice in choices:
        by_variable.setdefault(view[0] >> 1, (view, value_choice))
    views = [view for view, _ in by_variable.values()]
    return Candidates(store, views, [choice for _, choice in by_variable.values()], seed, incumbent)
