"""Runs the presolve passes."""

from collections.abc import Callable

from fzn_solver.model.domains import ModelDomains
from fzn_solver.model.forms import Form
from fzn_solver.model.presolve.duplicates import drop_duplicates
from fzn_solver.model.presolve.simplify import simplify
from fzn_solver.model.presolve.unused import drop_unused

# Bounds can creep for ever; the engine finishes whatever these rounds leave.
MOST_ROUNDS = 3
MOST_PASSES = 6


def presolve(
    forms: list[Form],
    domains: ModelDomains,
    kept: list[object],
    checkpoint: Callable[[], None],
    audit: Callable[[list[Form], ModelDomains, str], None],
) -> None:
    """`kept` holds, at any depth, the variables whose values are wanted."""
    for _ in range(MOST_ROUNDS):
        for _ in range(MOST_PASSES):
            clock = domains.clock
            simplify(forms, domains, checkpoint)
            audit(forms, domains, "simplifying")
            if domains.is_contradictory:
                return
            if domains.clock == clock:
                break
        clock = domains.clock
        drop_duplicates(forms, domains, checkpoint)
        audit(forms, domains, "merging duplicates")
        if domains.clock == clock:
            break
    drop_unused(forms, domains, kept, checkpoint)
