"""Builds the strategy that a plan describes."""

from collections.abc import Callable
from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING

from fzn_solver.heuristics.annotations import AnnotatedSearch
from fzn_solver.options.adaptive import ADAPTIVE_ARM
from fzn_solver.options.arms import ARMS
from fzn_solver.options.methods import NEIGHBOURHOOD_ARM
from fzn_solver.options.plan import ArmPlan, Plan
from fzn_solver.strategies.annotated import Annotated
from fzn_solver.strategies.arms.arm import Arm, Setup
from fzn_solver.strategies.complete_search import FreeSearch, OtherSearch
from fzn_solver.strategies.scheduler import Scheduler
from fzn_solver.strategies.strategy import Context, Strategy

if TYPE_CHECKING:
    from fzn_solver.strategies.adaptive import Adaptive


def assemble(
    annotated: AnnotatedSearch, plan: Plan, context: Context, predecessor: Strategy | None
) -> Strategy:
    if plan.deep is not None and plan.deep.base is not None:
        annotated.deepen(plan.deep.base)
    if plan.forest is not None and plan.forest.base is not None and plan.forest.replaces_search:
        annotated.deepen(plan.forest.base)
    setup = Setup(annotated, plan)
    if plan.forest is not None:
        return _with_forest(setup, context)
    strategy = _strategy(setup, context, partial(_arm, setup))
    # The imports are here so that a plain solve starts without them.
    if plan.deep is not None:
        from fzn_solver.learned.deep.jobs import Deep

        return Deep(annotated, strategy, plan.deep, plan.seed, context, predecessor)
    if plan.is_relaxed:
        from fzn_solver.strategies.lns.relaxing import Relaxing

        strategy = Relaxing(annotated, strategy, plan.seed)
    if plan.annotations.on_restart is not None:
        from fzn_solver.strategies.on_restart import Restarting

        return Restarting(annotated.network, plan.annotations.on_restart, strategy, plan, context)
    return strategy


def _with_forest(setup: Setup, context: Context) -> Strategy:
    from fzn_solver.learned.deep.findings import Findings, Reporting

    findings = Findings(setup.plan, context)

    def make(plan: ArmPlan) -> Arm:
        if plan.name != "deep":
            return _arm(setup, plan)
        from fzn_solver.learned.deep.arm import DeepArm

        return DeepArm(setup, plan, findings)

    return Reporting(_strategy(setup, context, make), findings)


def _strategy(setup: Setup, context: Context, make: Callable[[ArmPlan], Arm]) -> Strategy:
    annotated, plan = setup.annotated, setup.plan
    if plan.kind == "free" and context.team is not None:
        from fzn_solver.strategies.team_scheduler import TeamScheduler

        return TeamScheduler(setup, FreeSearch(setup, make), make, context.team)
    if plan.kind == "free":
        return Scheduler(setup, FreeSearch(setup, make), make)
    strategy: Strategy
    if plan.kind == "continuous":
        from fzn_solver.learned.continuous.strategy import Continuous

        strategy = Continuous(annotated, plan, context.classifier)
    elif plan.decomposes:
        from fzn_solver.strategies.decomposition.strategy import Decomposed

        strategy = Decomposed(annotated, plan, context)
    elif plan.kind == "adaptive":
        strategy = _adaptive(annotated, plan)
    else:
        strategy = Annotated(annotated, plan)
    if plan.forest is not None:
        from fzn_solver.learned.deep.guided import Guided

        strategy = Guided(annotated, strategy)
    if all(arm.is_complete for arm in plan.arms):
        return strategy
    return Scheduler(setup, OtherSearch(setup, strategy), make)


def _adaptive(annotated: AnnotatedSearch, plan: Plan) -> "Adaptive":
    if plan.plugins.score is not None:
        from fzn_solver.learned.own.score import ScoredSearch

        return ScoredSearch(annotated, plan)
    from fzn_solver.strategies.adaptive import Adaptive

    return Adaptive(annotated, plan)


def _arm(setup: Setup, plan: ArmPlan) -> Arm:
    if plan.name == ADAPTIVE_ARM:
        from fzn_solver.strategies.arms.adaptive import AdaptiveArm

        assert setup.plan.adaptive is not None
        return AdaptiveArm(setup, plan, _adaptive(setup.annotated, setup.plan.adaptive))
    if plan.name == NEIGHBOURHOOD_ARM:
        from fzn_solver.learned.own.neighbourhood import NeighbourhoodArm

        return NeighbourhoodArm(setup, plan)
    module, name = ARMS[plan.name].maker.split(":")
    arm: Arm = getattr(import_module(f"fzn_solver.strategies.{module}"), name)(setup, plan)
    return arm
