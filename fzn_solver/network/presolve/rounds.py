"""Runs the presolve passes."""

from collections.abc import Callable

from fzn_solver.network.forms import Form
from fzn_solver.network.presolve.duplicates import drop_duplicates
from fzn_solver.network.presolve.simplify import simplify
from fzn_solver.network.presolve.unused import drop_unused
from fzn_solver.network.views import Views

# Bounds can creep for ever; the engine finishes whatever these rounds leave.
MOST_ROUNDS = 3
MOST_PASSES = 6


def presolve(
    forms: list[Form],
    views: Views,
    kept: list[object],
    checkpoint: Callable[[], None],
    audit: Callable[[list[Form], Views, str], None],
) -> None:
    """`kept` holds, at any depth, the variables whose values are wanted."""
    for _ in range(MOST_ROUNDS):
        for _ in range(MOST_PASSES):
            clock = views.clock
            simplify(forms, views, checkpoint)
            audit(forms, views, "simplifying")
            if views.is_contradictory:
                return
            if views.clock == clock:
                break
        clock = views.clock
        drop_duplicates(forms, views, checkpoint)
        audit(forms, views, "merging duplicates")
        if views.clock == clock:
            break
    drop_unused(forms, views, kept, checkpoint)
