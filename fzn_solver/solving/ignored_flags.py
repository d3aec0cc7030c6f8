"""The flags that a plan has no use for, each with the reason."""

from collections.abc import Iterator

from fzn_solver.options.arms import ARMS
from fzn_solver.options.deep import JOB_FIELDS
from fzn_solver.options.methods import FIXED_POLICIES, NEIGHBOURHOOD_ARM, names_in
from fzn_solver.options.plan import Plan
from fzn_solver.options.settings import Settings

#: Any other field's flag is its name with hyphens.
_FLAGS = {
    "free_search": "-f",
    "solution_limit": "-n",
    "chs_smooths": "--chs-no-smoothing",
    "chs_resets_step": "--chs-no-reset",
}
_NEEDS = {
    "annotation": "the model has no search annotation",
    "objective": "the model has no objective",
    "clauses": "no clauses are learnt",
    "lns": "lns is taken away",
}


def ignored_flags(settings: Settings, plan: Plan, is_optimising: bool) -> Iterator[str]:
    """A flag that was given its default value cannot be told from one that was left out."""
    for fields, reason in _reasons(settings, plan, is_optimising):
        for field in fields:
            if getattr(settings, field) != Settings._field_defaults[field]:
                flag = _FLAGS.get(field, f"--{field.replace('_', '-')}")
                yield f"{flag} has no effect {reason}"
    if settings.plugins.neighbourhood and all(arm.name != NEIGHBOURHOOD_ARM for arm in plan.arms):
        reason = "with deep jobs" if is_optimising else "without an objective"
        yield f"--neighbourhood has no effect {reason}"
    if "shuffled" in plan.switches and plan.forest is None:
        yield "--free-with shuffled has no effect without deep"
    if plan.kind == "free":
        planned = {arm.name for arm in plan.arms}
        for name in names_in(settings.free_with):
            if name in ARMS and name not in planned and name not in names_in(settings.free_without):
                reason = " or ".join(_NEEDS[need] for need in ARMS[name].needs)
                yield f"--free-with {name} has no effect: {reason}"


def _reasons(
    settings: Settings, plan: Plan, is_optimising: bool
) -> Iterator[tuple[list[str], str]]:
    """Fields of the settings, and why the plan does not read them."""
    inner = plan.adaptive or plan
    arms = {arm.name for arm in (*plan.arms, *inner.arms)}
    policies = {each.policy for each in inner.methods}
    if plan.kind != "free":
        parts = ["free_with", "free_without", "free_share"]
        is_implied = settings.free_with or settings.free_without or settings.free_share
        yield parts if is_implied else ["free_search"], f"because {_displacer(settings, plan)}"
    elif settings.free_share.partition("=")[0].strip() not in arms:
        yield ["free_share"], "because that arm is not in the plan"
    if "lns" not in arms:
        yield ["lns"], "with deep jobs" if is_optimising else "without an objective"
    if not is_optimising:
        yield ["relative_gap", "absolute_gap"], "without an objective"
    if is_optimising and settings.solution_limit:
        yield ["solution_limit"], "when optimising"
    if inner.kind != "adaptive":
        yield ["reward"], "without --heuristic, --perturb, --bandit or their annotations"
    if policies.isdisjoint(("epsilon_greedy", "static")):
        yield ["epsilon"], "without the policy epsilon_greedy or static"
    if settings.plugins.score is None:
        yield ["score_per_value"], "without --score"
    if "ast" not in policies:
        yield ["ast_m"], "without the policy ast"
    if "chs" not in arms:
        shared = ("chs_smoothing", "chs_smooths") if "dom_wdeg_s" in arms else ()
        yield [f for f in _starting("chs_") if f not in shared], "without the heuristic chs"
    if plan.deep is None:
        unused = list(JOB_FIELDS) if plan.forest else _starting("deep_")
        yield unused, "without --deep or heuristic_search"
    if plan.deep is None and plan.forest is None and plan.method is None:
        yield ["deep"], "with --free-without deep"
    if settings.nogoods != "conflict":
        yield ["blame"], "when no clauses are learnt"
    if not settings.continuous:
        yield ["store", "recall"], "without --continuous"
    elif plan.kind != "free":
        yield ["recall"], f"because {_displacer(settings, plan)}"
    if plan.restarts.own is None and plan.restarts.kind == "none":
        yield ["restart_unit", "restart_scale", "restart_base"], "without restarts"
    elif settings.restart not in ("auto", "geometric"):
        yield ["restart_base"], "unless the restarts are geometric"
    if not _has_learner(plan):
        yield ["control"], "because this search has nothing that learns"


def _starting(prefix: str) -> list[str]:
    return [field for field in Settings._fields if field.startswith(prefix)]


def _displacer(settings: Settings, plan: Plan) -> str:
    if plan.method is not None:
        given = ("continuous", "bandit", "pool", "perturb", "heuristic", "decompose")
        defaults = Settings._field_defaults
        flag = next((f for f in given if getattr(settings, f) != defaults[f]), "score")
        return f"--{flag} takes the place of free search"
    if plan.deep is not None:
        return "the flags of deep jobs put those in the place of free search"
    return "the model's adaptive annotation takes the place of free search"


def _has_learner(plan: Plan) -> bool:
    return (
        plan.kind == "continuous"
        or (plan.deep is not None and plan.deep.order != "random")
        or any(method.policy not in FIXED_POLICIES for method in plan.methods)
        or any(not arm.is_complete for arm in plan.arms)
        or (plan.kind == "free" and len(plan.arms) > 1)
    )
