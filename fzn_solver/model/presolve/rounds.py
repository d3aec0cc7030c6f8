"""Runs the passes that every search gets. They keep each solution, and the search's order."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from fzn_solver.model.domains import ModelDomains
from fzn_solver.model.forms import Form
from fzn_solver.model.presolve.duplicates import drop_duplicates
from fzn_solver.model.presolve.simplify import simplify
from fzn_solver.model.presolve.unused import drop_unused

if TYPE_CHECKING:
    from fzn_solver.model.presolve.audit import Audit

# Bounds can creep for ever; the engine finishes whatever these rounds leave.
MOST_ROUNDS = 3
MOST_PASSES = 6


def presolve(
    forms: list[Form],
    domains: ModelDomains,
    kept: list[object],
    checkpoint: Callable[[], None],
    audit: "Audit | None",
) -> None:
    """`kept` holds, at any depth, the variables whose values are wanted."""
    for _ in range(MOST_ROUNDS):
        propagate(forms, domains, checkpoint, audit)
        if domains.is_contradictory:
            return
        clock = domains.clock
        drop_duplicates(forms, domains, checkpoint)
        if audit is not None:
            audit.check(forms, "merging duplicates")
        if domains.clock == clock:
            break
    drop_unused(forms, domains, kept, checkpoint)


def propagate(
    forms: list[Form], domains: ModelDomains, checkpoint: Callable[[], None], audit: "Audit | None"
) -> None:
    for _ in range(MOST_PASSES):
        clock = domains.clock
        simplify(forms, domains, checkpoint)
        if audit is not None:
            audit.check(forms, "simplifying")
        if domains.is_contradictory or domains.clock == clock:
            return
