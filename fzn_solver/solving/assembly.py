"""Builds the strategy that a plan describes."""

from importlib import import_module

from fzn_solver.heuristics.annotations import AnnotatedSearch
from fzn_solver.options.arms import ARMS
from fzn_solver.options.plan import ArmPlan, Plan
from fzn_solver.strategies.annotated import Annotated
from fzn_solver.strategies.arms.arm import Arm, Setup
from fzn_solver.strategies.free import Free
from fzn_solver.strategies.interleaving import Interleaved
from fzn_solver.strategies.strategy import Context, Strategy


def assemble(
    annotated: AnnotatedSearch, plan: Plan, context: Context, predecessor: Strategy | None
) -> Strategy:
    if plan.deep is not None and plan.deep.base is not None:
        annotated.deepen(plan.deep.base)
    setup = Setup(annotated, plan)
    complete = _complete_search(setup, context)
    # The imports are here so that a plain solve starts without them.
    if plan.deep is not None:
        from fzn_solver.learned.deep.jobs import Deep

        return Deep(annotated, complete, plan.deep, plan.seed, context, predecessor)
    if plan.is_relaxed:
        from fzn_solver.strategies.lns.relaxing import Relaxing

        return Relaxing(annotated, complete, plan.seed)
    helpers = [_arm(setup, arm) for arm in plan.arms if arm.shares is not None]
    return Interleaved(annotated.network.search, complete, helpers) if helpers else complete


def _complete_search(setup: Setup, context: Context) -> Strategy:
    annotated, plan = setup.annotated, setup.plan
    if plan.kind == "continuous":
        from fzn_solver.learned.continuous.strategy import Continuous

        return Continuous(annotated, plan, context.classifier)
    if plan.kind == "adaptive":
        from fzn_solver.strategies.adaptive import Adaptive

        return Adaptive(annotated, plan)
    if plan.kind == "free":
        return Free(setup, [_arm(setup, arm) for arm in plan.arms if arm.shares is None])
    return Annotated(annotated, plan)


def _arm(setup: Setup, plan: ArmPlan) -> Arm:
    module, name = ARMS[plan.name].maker.split(":")
    arm: Arm = getattr(import_module(f"fzn_solver.strategies.{module}"), name)(setup, plan)
    return arm
