"""From the settings and the annotations to a plan, and to one for each thread."""

from fzn_solver.options.adaptive import (
    bandits_of,
    free_and_adaptive,
    method_restarts,
    own_neighbourhood_arm,
    with_adaptive_arm,
)
from fzn_solver.options.annotations import SearchAnnotations
from fzn_solver.options.arms import ACTIVITY_ARM, ARMS, SWITCHES, Need, floors, free_parts
from fzn_solver.options.budgets import budgets_of_settings
from fzn_solver.options.deep import DEEP_PARTS, deep_mode, forest_plan
from fzn_solver.options.methods import (
    CLUSTER_RESTARTS,
    MODEL_ARM,
    Method,
    chooses_plans,
    leading,
    method_of_settings,
)
from fzn_solver.options.plan import (
    ArmPlan,
    Chs,
    DeepPlan,
    EngineOptions,
    Kind,
    Plan,
    Stopping,
)
from fzn_solver.options.restarts import NO_RESTARTS, Restarts, adjusted, are_restarts_given
from fzn_solver.options.settings import Settings
from fzn_solver.options.threads import seated, varied

MOST_THREADS = 64

_OF_EVERY_ROLE = (
    *("solution_limit", "nogoods", "check", "control", "limits", "work_limit"),
    *("deterministic", "relative_gap", "absolute_gap"),
)


def plans_by_thread(
    settings: Settings, annotations: SearchAnnotations, is_optimising: bool
) -> list[Plan]:
    """The first is the search that was asked for."""
    if chooses_plans(settings):
        # Its control draws plans, and leaves the learners within them alone.
        settings = settings._replace(free_search=True, control=False)
    count = max(1, min(settings.threads, MOST_THREADS))
    shares = {
        name: limit and -(-limit // count)
        for name, limit in (
            ("node_limit", settings.node_limit),
            ("fail_limit", settings.fail_limit),
        )
    }
    asked = settings._replace(**shares)  # type: ignore[arg-type]
    first = make_plan(asked, annotations, is_optimising)
    if count == 1:
        return [first]
    # Continuous search records what the first thread's arms gain, so that thread must have all.
    is_free = first.kind == "free" and first.deep is None and not chooses_plans(settings)
    role = asked
    if not is_free and deep_mode(settings, annotations) in (None, "beside"):
        common = {name: getattr(asked, name) for name in (*_OF_EVERY_ROLE, *shares)}
        role = Settings(free_search=True, **common)
    rest = [
        varied(make_plan(role._replace(seed=seed % 2**64), annotations, is_optimising), turn)
        for turn, seed in enumerate(range(asked.seed + 1, asked.seed + count), 1)
    ]
    if is_free:
        return seated([first, *rest])
    is_team = rest[0].kind == "free" and rest[0].deep is None
    return [first, *(seated(rest) if is_team else rest)]


def make_plan(settings: Settings, annotations: SearchAnnotations, is_optimising: bool) -> Plan:
    method = method_of_settings(settings, annotations.names_variables)
    if (pair := free_and_adaptive(settings)) is not None:
        free, adaptive = (make_plan(each, annotations, is_optimising) for each in pair)
        if free.kind == "free" and free.deep is None:
            return with_adaptive_arm(free, adaptive)
    mode = None if method else deep_mode(settings, annotations)
    is_deep = mode == "jobs"
    kind = "free" if mode == "alone" else _kind(settings, annotations, method, is_deep)
    methods = [method] if method else annotations.methods if kind == "adaptive" else []
    parts = {ACTIVITY_ARM, *free_parts(settings)} if kind == "free" else set()
    if mode == "alone":
        parts = set(DEEP_PARTS)
    elif mode in ("beside", "phase"):
        parts.add("deep")

    may_relax = is_optimising and not is_deep
    has_own_moves = may_relax and settings.plugins.neighbourhood is not None
    has_relaxation = may_relax and method is None and annotations.relaxation is not None
    has_relaxation = has_relaxation and not has_own_moves
    is_relaxed = has_relaxation and not (settings.lns or settings.free_search or "deep" in parts)
    has_neighbourhoods = has_relaxation or (may_relax and settings.lns)
    ruled_by: Kind = "model" if mode == "alone" else kind
    needs_runs = has_neighbourhoods or has_own_moves or "deep" in parts
    restarts = _own_restarts(ruled_by, annotations, method, needs_runs, settings)
    if settings.decompose and method is not None and method.kind == "heuristic":
        restarts = CLUSTER_RESTARTS
    restarts = adjusted(restarts, settings)

    if has_neighbourhoods:
        parts.add("lns")
    met: dict[Need, bool] = {
        "annotation": bool(annotations.phases) or mode == "alone",
        "objective": may_relax and not is_relaxed,
        "clauses": settings.nogoods == "conflict",
        "lns": "lns" in parts,
    }
    arms = [ArmPlan(name, restarts) for name in _complete_arms(kind, methods)]
    arms += [
        _arm_plan(name, restarts, settings)
        for name, arm in ARMS.items()
        if name in parts and all(met[need] for need in arm.needs)
    ]
    if has_own_moves:
        arms.append(own_neighbourhood_arm(arms, kind == "free"))
    if are_restarts_given(settings):
        parts.discard("glue")
    weighs_constraints = bool(methods) or "chs" in parts
    blames_analysis = (
        weighs_constraints if settings.blame == "auto" else settings.blame != "failure"
    )
    return Plan(
        kind=kind,
        arms=tuple(sorted(arms, key=lambda arm: not arm.is_complete)),
        annotations=annotations,
        method=method,
        switches=frozenset(parts & set(SWITCHES)),
        is_relaxed=is_relaxed,
        last_conflict=settings.last_conflict,
        bandits=bandits_of(settings, methods if kind == "adaptive" else []),
        chs=_chs(settings),
        deep=_deep(settings) if is_deep else None,
        engine=EngineOptions(settings.nogoods, blames_analysis, settings.check, settings.limits),
        stopping=Stopping(
            settings.solution_limit,
            settings.node_limit,
            settings.fail_limit,
            settings.work_limit,
            settings.relative_gap,
            settings.absolute_gap,
        ),
        seed=settings.seed,
        is_deterministic=settings.deterministic,
        decomposes=settings.decompose,
        forest=forest_plan(settings, mode, parts),
        plugins=settings.plugins,
        score_per_value=settings.score_per_value,
    )


def _kind(
    settings: Settings, annotations: SearchAnnotations, method: Method | None, is_deep: bool
) -> Kind:
    if method is not None:
        return "continuous" if method.kind == "continuous" else "adaptive"
    if settings.deep != "auto" and is_deep:
        return "model"
    if annotations.methods:
        return "adaptive"
    is_free = not annotations.names_variables or (settings.free_search and not is_deep)
    return "free" if is_free and annotations.on_restart is None else "model"


def _own_restarts(
    kind: Kind,
    annotations: SearchAnnotations,
    method: Method | None,
    has_neighbourhoods: bool,
    settings: Settings,
) -> Restarts:
    if method is not None:
        return method_restarts(method, settings)
    annotated = annotations.restarts
    # Neighbourhoods come between runs, so there must be some.
    if kind == "free" or (has_neighbourhoods and (annotated is None or annotated.kind == "none")):
        return Restarts("luby")
    if kind == "adaptive":
        return annotated or method_restarts(leading(annotations.methods), settings)
    return annotated or NO_RESTARTS


def _complete_arms(kind: Kind, methods: list[Method]) -> list[str]:
    """Free search has those of the table."""
    if kind == "model":
        return [MODEL_ARM]
    return list(dict.fromkeys(name for method in methods for name in method.arms))


def _arm_plan(name: str, restarts: Restarts, settings: Settings) -> ArmPlan:
    kind = ARMS[name]
    floor = floors(settings).get(name, 0)
    needs_solution = "objective" in kind.needs
    own = kind.restarts or restarts
    return ArmPlan(name, own, kind.is_complete, kind.weight, floor, needs_solution, kind.ceiling)


def _chs(settings: Settings) -> Chs:
    return Chs(
        step=settings.chs_step,
        step_fall=settings.chs_step_fall,
        least_step=min(settings.chs_least_step, settings.chs_step),
        delta=settings.chs_delta,
        smoothing=settings.chs_smoothing if settings.chs_smooths else 1,
        resets_step=settings.chs_resets_step,
    )


def _deep(settings: Settings) -> DeepPlan:
    probe, job = budgets_of_settings(settings)
    return DeepPlan(
        base=None if settings.deep == "auto" else settings.deep,
        depth=settings.deep_depth,
        labels="both" if settings.deep_labels == "auto" else settings.deep_labels,
        guidance=settings.deep_guidance,
        probe=probe,
        job=job,
        trees=settings.deep_trees,
        is_independent=settings.deep_independent,
        order="random"
        if settings.deep_random
        else "shuffled labels"
        if settings.control
        else "forest",
        regressor=settings.plugins.regressor,
    )
