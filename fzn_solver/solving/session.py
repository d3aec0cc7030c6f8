"""From FlatZinc to a solver that is ready to search."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from fzn_solver.errors import InputError
from fzn_solver.flatzinc.loading import parse
from fzn_solver.flatzinc.model import Model
from fzn_solver.model.presolved import Keeps
from fzn_solver.options.annotations import Hint, read_annotations
from fzn_solver.options.methods import chooses_plans
from fzn_solver.options.on_restart import without_displaced_flags
from fzn_solver.options.plan import Plan
from fzn_solver.options.settings import Settings
from fzn_solver.posting.network import presolved
from fzn_solver.solving.log import Trace
from fzn_solver.solving.plans import plans_by_thread
from fzn_solver.solving.solver import Solver
from fzn_solver.strategies.strategy import Context

if TYPE_CHECKING:
    from fzn_solver.solving.portfolio import Portfolio


def read(text: bytes, settings: Settings, context: Context) -> tuple[Model, Context]:
    """With continuous search, the context gains what the store has for this solve."""
    if settings.plugins.score or settings.plugins.neighbourhood:
        from fzn_solver.options.own_functions import load_all

        load_all(settings.plugins.score, settings.plugins.neighbourhood)
    if settings.continuous and not chooses_plans(settings):
        from fzn_solver.learned.continuous.store.visit import visit

        # Before the model is read, so that even the earliest stop finds it queued.
        context = context._replace(classifier=visit(text, settings, context.warn))
    model = parse(text, context.stop.check)
    if model.translation is not None and (caveat := model.translation.caveat()):
        context.warn(caveat)
    if context.log is not None:
        context.log(
            f"read {len(model.variables)} variables and {len(model.constraints)} constraints"
        )
    if chooses_plans(settings):
        from fzn_solver.learned.continuous.store.recall import Recall

        recall = Recall(text, model, settings, context.warn)
        context = context._replace(recipe=recall.recipe, recall=recall)
    return model, context


def conclude(solver: "Solver | Portfolio", context: Context) -> None:
    """Once the answer has been given, however the search ended."""
    if context.recall is not None:
        from fzn_solver.solving.remembering import remember

        remember(solver, context)


def make_solver(
    source: Model, settings: Settings, context: Context, trace: Trace | None = None
) -> "Solver | Portfolio":
    plans = resolve(source, settings, context.warn)
    if chooses_plans(settings):
        from fzn_solver.solving.remembering import replanned

        plans = replanned(plans, source, settings, context)
    if context.log is not None:
        _log_plans(plans, context.log)
    if settings.work_limit is not None or settings.deterministic:
        # Planning by the clock would keep the run from repeating.
        context = context._replace(deadline=None)
    known = None
    if settings.debug_solution:
        from fzn_solver.solving.debugging import known_solution

        known = known_solution(source, settings.debug_solution, context.stop, make_solver)
    keeps = _what_presolve_keeps(source, plans[0])
    model = presolved(source, context.stop, settings.presolve, settings.check, known, keeps)
    if len(plans) == 1:
        return Solver(model, plans[0], context, trace)
    from fzn_solver.solving.portfolio import Portfolio

    return Portfolio(model, plans, context, trace)


def resolve(source: Model, settings: Settings, warn: Callable[[str], None]) -> list[Plan]:
    """A plan for each thread."""
    try:
        annotations = read_annotations(source.search, warn)
    except InputError as error:
        raise InputError(error.message, source.solve_line) from None
    is_optimising = source.objective is not None
    if annotations.on_restart is not None:
        settings = without_displaced_flags(settings, warn)
    plans = plans_by_thread(settings, annotations, is_optimising)
    if settings != Settings():
        from fzn_solver.solving.ignored_flags import ignored_flags

        for message in ignored_flags(settings, plans[0], is_optimising):
            warn(message)
    return plans


def _what_presolve_keeps(source: Model, plan: Plan) -> Keeps:
    if plan.kind != "free" or plan.start.skips_rules:
        return "order"
    is_enumerating = source.objective is None and plan.stopping.solutions != 1
    # A warm start should still be a solution.
    has_hint = any(isinstance(phase, Hint) for phase in plan.annotations.phases)
    return "solutions" if is_enumerating or has_hint else "optimum"


def _log_plans(plans: list[Plan], log: Callable[[str], None]) -> None:
    from fzn_solver.solving.plan_text import describe

    for number, plan in enumerate(plans, 1):
        for line in describe(plan):
            log(f"worker {number}: {line}" if len(plans) > 1 else line)
