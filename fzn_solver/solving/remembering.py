"""Where continuous search meets a solve: the plans that it chooses, and its record."""

from typing import TYPE_CHECKING

from fzn_solver.flatzinc.model import Model
from fzn_solver.learned.continuous.changes import CHANGES, changed_settings
from fzn_solver.learned.continuous.recipe import Recipe
from fzn_solver.learned.continuous.records import record_of
from fzn_solver.options.plan import Plan
from fzn_solver.options.settings import Settings
from fzn_solver.solving.plans import plans_by_thread
from fzn_solver.solving.solver import Solver
from fzn_solver.strategies.strategy import Context

if TYPE_CHECKING:
    from fzn_solver.solving.portfolio import Portfolio


def replanned(plans: list[Plan], source: Model, settings: Settings, context: Context) -> list[Plan]:
    """`plans` are those of `-f`. Only the first thread's arms are changed."""
    if plans[0].kind != "free" or plans[0].annotations.on_restart is not None:
        return plans
    recipe: Recipe = (context.recipe or Recipe()).for_solve(plans[0], settings)
    changed = changed_settings(settings, recipe.changes)
    first, *others = plans_by_thread(changed, plans[0].annotations, source.objective is not None)
    first = recipe.planned(first, source, settings)
    if context.log is not None:
        context.log(f"continuous search goes by {recipe.examples} past solves and trials")
        for name in sorted(recipe.changes):
            context.log(f"  it {CHANGES[name].words}")
    start = first.start._replace(
        skips_rules="no_rules" in recipe.changes,
        examples=recipe.examples,
        changes=",".join(sorted(recipe.changes)),
    )
    return [first._replace(start=start), *others]


def remember(solver: "Solver | Portfolio", context: Context) -> None:
    """Safe to call from another thread, while the search is still being stopped."""
    first = solver if isinstance(solver, Solver) else solver.solvers[1]
    accounts, found = first.worker.strategy.accounts, solver.solution_filter
    if accounts is not None and first.plan.start.examples is not None:
        record = record_of(accounts, solver.is_exhausted or found.is_full, found.objective)
        context.recall.leave(record, found.last and found.last.values)
