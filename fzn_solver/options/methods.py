"""The adaptive methods that flags and annotations can ask for."""

from collections.abc import Sequence
from typing import Literal, NamedTuple, get_args

from fzn_solver.errors import InputError
from fzn_solver.options.restarts import Restarts
from fzn_solver.options.settings import Bandit, DeepBase, Heuristic, Perturbation, Settings

#: The arm that follows the model's `int_search` and `bool_search` annotations.
MODEL_ARM = "model"
#: The arms of a user's own functions.
SCORE_ARM, NEIGHBOURHOOD_ARM = "score", "neighbourhood"
PAPER_POOL = ("lex", "dom", "dom_ddeg", "activity", "impact", "dom_wdeg", "chs", "cacd")
#: The strongest first, as the tournament and the index policies try them in this order.
STRONG_POOL = ("vsids", "chs", "frba", "activity", MODEL_ARM, "dom_wdeg")
CONTINUOUS_DEFAULT = "dom_wdeg"
CONTINUOUS_POOL = (CONTINUOUS_DEFAULT, "wdeg", "dom_ddeg", "dom", "impact")
#: How many names follow the variables.
METHOD_ANNOTATIONS = {"adaptive_search": 1, "perturbed_search": 2, "bandit_search": 2}
DEEP_ANNOTATION = "heuristic_search"
#: These perturbations draw among the variables whose score is within a share of the best.
TOLERANCES = {"equiv-0": 0.0, "equiv-30": 0.3}
#: These do not learn from rewards.
FIXED_POLICIES = ("", "uniform", "static", "sampling", *TOLERANCES)
#: Where a model's phases are of several kinds, the first one listed here sets them for all.
PAPER_RESTARTS = {
    "continuous": Restarts("geometric", 1000, base=1.5),
    "bandit": Restarts("luby", 150),
    "perturbation": Restarts("luby", 100, "nodes"),
    "heuristic": Restarts("geometric", 100, base=1.1),
}
#: Those of one heuristic on a tree decomposition.
CLUSTER_RESTARTS = Restarts("geometric", 50, base=1.05)


class Method(NamedTuple):
    kind: Literal["heuristic", "perturbation", "bandit", "continuous"]
    #: One name, or the pool.
    heuristics: tuple[str, ...]
    policy: str = ""

    @property
    def arms(self) -> tuple[str, ...]:
        is_perturbed = self.kind == "perturbation" and self.policy not in TOLERANCES
        return (*self.heuristics, "random") if is_perturbed else self.heuristics


def leading(methods: Sequence[Method]) -> Method:
    """The one whose paper gives the restarts and the reward."""
    return min(methods, key=lambda method: list(PAPER_RESTARTS).index(method.kind))


def chooses_plans(settings: Settings) -> bool:
    """Whether continuous search steers free search, and is not the paper's method."""
    return settings.continuous and not (settings.as_published or settings.pool)


def method_of_settings(settings: Settings, has_search: bool = True) -> Method | None:
    """None leaves the search to the model."""
    _check_own_functions(settings)
    if settings.lns and settings.continuous and not chooses_plans(settings):
        raise InputError("--lns cannot be combined with --continuous and --as-published or --pool")
    if settings.decompose and (settings.lns or settings.continuous or settings.deep != "auto"):
        raise InputError("--decompose cannot be combined with --lns, --continuous or --deep")
    if settings.continuous:
        if {settings.heuristic, settings.perturb, settings.bandit, settings.deep} != {"auto"}:
            raise InputError(
                "--continuous cannot be combined with --heuristic, --perturb, --bandit or --deep"
            )
        if chooses_plans(settings):
            return None
        return Method("continuous", _pool(settings.pool) or CONTINUOUS_POOL)
    if settings.deep != "auto" and (
        settings.pool or {settings.heuristic, settings.perturb, settings.bandit} != {"auto"}
    ):
        raise InputError(
            "--deep cannot be combined with --heuristic, --perturb, --bandit or --pool"
        )
    if settings.bandit != "auto" or settings.pool:
        if settings.heuristic != "auto" or settings.perturb != "auto":
            raise InputError("--bandit and --pool cannot be combined with --heuristic or --perturb")
        policy = "ast" if settings.bandit == "auto" else settings.bandit
        has_score = settings.plugins.score is not None
        return _bandit(policy, settings.pool, _default_pool(settings, has_search), has_score)
    if settings.plugins.score is not None:
        if settings.perturb == "auto":
            return Method("heuristic", (SCORE_ARM,))
        return Method("perturbation", (SCORE_ARM,), settings.perturb)
    heuristic = _default_heuristic(settings) if settings.heuristic == "auto" else settings.heuristic
    if settings.perturb != "auto":
        return _perturbation(heuristic, settings.perturb)
    return _single(heuristic) if settings.heuristic != "auto" or settings.decompose else None


def method_of_annotation(name: str, arguments: Sequence[object]) -> Method:
    """`arguments` are those after the variables."""
    names = [argument for argument in arguments if isinstance(argument, str)]
    if len(names) != len(arguments):
        raise InputError(f"{name} takes its names as strings")
    if name == "adaptive_search":
        return _single(*names)
    if name == "perturbed_search":
        return _perturbation(*names)
    # Not the strong pool: vsids would not keep to the annotation's variables.
    return _bandit(names[0], names[1], PAPER_POOL)


def deep_of_annotation(arguments: Sequence[object]) -> tuple[str, int | None]:
    """The base and the depth, from the arguments after the variables."""
    base = arguments[0] if arguments else "smallest"
    depth = arguments[1] if len(arguments) > 1 else None
    if not isinstance(base, str):
        raise InputError(f'{DEEP_ANNOTATION} takes its base as a string, such as "smallest"')
    if depth is not None and not (type(depth) is int and depth >= 1):
        raise InputError(f"the depth of {DEEP_ANNOTATION} must be an integer of at least 1")
    return known_name("base heuristic", base, get_args(DeepBase)), depth


def _single(heuristic: str) -> Method:
    return Method("heuristic", (known_name("heuristic", heuristic, get_args(Heuristic)),))


def _perturbation(heuristic: str, policy: str) -> Method:
    if policy in TOLERANCES and heuristic == "vsids":
        raise InputError(f"{policy} compares the scores of variables, but vsids scores literals")
    policy = known_name("perturbation policy", policy, get_args(Perturbation))
    return Method("perturbation", _single(heuristic).heuristics, policy)


def _check_own_functions(settings: Settings) -> None:
    plugins = settings.plugins
    for flag, function in (("--score", plugins.score), ("--neighbourhood", plugins.neighbourhood)):
        if function and (settings.continuous or settings.decompose or settings.deep != "auto"):
            raise InputError(f"{flag} cannot be combined with --continuous, --decompose or --deep")
    if plugins.score and settings.heuristic != "auto":
        raise InputError("--score cannot be combined with --heuristic; --pool takes both")


def _default_pool(settings: Settings, has_search: bool) -> tuple[str, ...]:
    if settings.as_published:
        return PAPER_POOL
    return tuple(name for name in STRONG_POOL if has_search or name != MODEL_ARM)


def _default_heuristic(settings: Settings) -> str:
    defaults = Settings._field_defaults
    tunes_chs = any(getattr(settings, f) != defaults[f] for f in defaults if f.startswith("chs_"))
    needs_chs = tunes_chs or settings.decompose or settings.perturb in TOLERANCES
    return "chs" if settings.as_published or needs_chs else "vsids"


def _bandit(policy: str, pool: str, default: tuple[str, ...], has_score: bool = False) -> Method:
    names = _pool(pool, has_score) or default
    if has_score and SCORE_ARM not in names:
        names = (SCORE_ARM, *names)
    return Method("bandit", names, known_name("bandit policy", policy, get_args(Bandit)))


def _pool(pool: str, has_score: bool = False) -> tuple[str, ...]:
    valid = (*get_args(Heuristic), MODEL_ARM, *[SCORE_ARM] * has_score)
    names = tuple(known_name("heuristic", name, valid) for name in names_in(pool))
    for name in names:
        if names.count(name) > 1:
            raise InputError(f"the pool names {name} twice")
    return names


def names_in(text: str) -> tuple[str, ...]:
    return tuple(name.strip() for name in text.split(",") if name.strip())


def known_name(what: str, name: str, valid: Sequence[str]) -> str:
    name = respelled(name, valid)
    if name not in valid:
        raise InputError(f"unknown {what} {name!r}: choose from {', '.join(valid)}")
    return name


def respelled(name: str, valid: Sequence[str]) -> str:
    """MiniZinc writes `dom_w_deg`, and the papers `dom_wdeg`. Either will do for the other."""
    other = {"dom_w_deg": "dom_wdeg", "dom_wdeg": "dom_w_deg"}.get(name, name)
    return other if other in valid and name not in valid else name
