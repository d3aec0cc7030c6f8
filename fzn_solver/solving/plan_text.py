"""A plan in plain words, for `-v`."""

from collections.abc import Iterator

from fzn_solver.options.adaptive import ADAPTIVE_ARM
from fzn_solver.options.arms import ARMS
from fzn_solver.options.methods import FIXED_POLICIES, NEIGHBOURHOOD_ARM, SCORE_ARM, Method
from fzn_solver.options.plan import ArmPlan, DeepPlan, Plan
from fzn_solver.options.restarts import Restarts

_KINDS = {
    "model": "the model's own search",
    "free": "free search",
    "adaptive": "adaptive search",
    "continuous": "continuous search",
}
_NOGOODS = {
    "conflict": "a clause is learnt at each conflict",
    "restart": "nogoods are kept at each restart",
    "none": "no nogoods are kept",
}
_OTHER_ARMS = {
    ADAPTIVE_ARM: "adaptive search",
    SCORE_ARM: "your own variable order",
    NEIGHBOURHOOD_ARM: "your own neighbourhoods",
}
_SWITCHES = {
    "guidance": "values follow the best solution",
    "steps": "easy gains are doubled",
    "glue": "poor clauses end a run early",
    "vivify": "learnt clauses are shortened",
}


def describe(plan: Plan) -> Iterator[str]:
    kind = "deep search" if plan.forest and plan.forest.replaces_search else _KINDS[plan.kind]
    yield f"plan: {kind}; {_NOGOODS[plan.engine.nogoods]}"
    for arm in plan.arms:
        home = plan.seat and plan.seat.homes.get(arm.name)
        rank = home.rank(plan.seat) if home and plan.seat else 0
        if rank is not None:
            when = f", if it earns over {rank} thread{'s' * (rank > 1)}" if rank else ""
            yield f"  arm {arm.name}: {_arm(arm)}{when}"
    for learner in _learners(plan):
        yield f"  learner: {learner}"
    if switches := [text for name, text in _SWITCHES.items() if name in plan.switches]:
        yield f"  also: {'; '.join(switches)}"
    if plan.is_relaxed:
        yield "  also: every run is in a neighbourhood of relax_and_reconstruct"
    if plan.annotations.on_restart is not None:
        yield "  also: every run keeps to the values that on_restart gives"
    if plan.decomposes:
        yield "  also: the heuristic keeps to one cluster of a tree decomposition at a time"
    if plan.last_conflict:
        yield f"  also: up to {plan.last_conflict} variables of failed decisions go first"


def _arm(arm: ArmPlan) -> str:
    other = _OTHER_ARMS.get(arm.name, "a variable order")
    parts = [ARMS[arm.name].description if arm.name in ARMS else other]
    if arm.is_complete:
        parts.append(_restarts(arm.restarts))
    else:
        parts.append("from the first solution on" if arm.needs_solution else "beside the search")
    if arm.floor:
        parts.append(f"with at least {arm.floor:.0%} of the work")
    return ", ".join(parts)


def _restarts(restarts: Restarts) -> str:
    if restarts.own is not None:
        return "your own cutoffs"
    if restarts.kind == "none":
        return "no restarts"
    if restarts.kind == "constant":
        return f"runs of {restarts.scale} {restarts.unit}"
    growth = f" by {restarts.base:g}" if restarts.kind == "geometric" else ""
    return f"{restarts.kind} restarts{growth} from {restarts.scale} {restarts.unit}"


def _learners(plan: Plan) -> Iterator[str]:
    def chooser(name: str) -> str:
        return "as a control, chance" if plan.bandits.are_uniform else name

    inner = plan.adaptive or plan
    for method in inner.methods:
        if method.kind == "continuous":
            yield f"{chooser('what was learnt from past instances')} chooses each run's arm"
        elif len(method.arms) > 1:
            name = method.policy if method.policy in FIXED_POLICIES else chooser(method.policy)
            yield f"{name} chooses among {_listed(method)}, rewarded by {inner.bandits.reward}"
    if "bandit" in plan.switches:
        yield f"{chooser('epsilon_greedy')} chooses whose turn it is"
    if any(not arm.is_complete for arm in plan.arms) or (plan.kind == "free" and plan.arms[1:]):
        if plan.bandits.are_uniform:
            yield "as a control, the arms and the kinds of neighbourhood get equal work"
        else:
            yield "arms and kinds of neighbourhood get work by what it has lately gained"
    if plan.deep is not None:
        yield _deep(plan.deep)
    if plan.forest is not None and any(arm.name == "deep" for arm in plan.arms):
        labels = "shuffled labels, as a control" if plan.forest.is_control else "what they changed"
        yield f"better solutions are samples, and forests are fitted to {labels}"


def _listed(method: Method) -> str:
    return ", ".join(method.arms)


def _deep(deep: DeepPlan) -> str:
    variables = "the variables of heuristic_search" if deep.base is None else "all the variables"
    orders = {
        "forest": f"a forest of {deep.trees} trees",
        "shuffled labels": "as a control, a forest fitted to shuffled labels",
        "random": "as a control, chance",
    }
    return f"each job probes, and then {orders[deep.order]} orders {variables}"
