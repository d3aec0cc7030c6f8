"""The restarts and rewards of adaptive search, and the arms that its flags add to a plan."""

from fzn_solver.options.arms import ARMS
from fzn_solver.options.methods import NEIGHBOURHOOD_ARM, PAPER_RESTARTS, Method, leading
from fzn_solver.options.plan import ArmPlan, Bandits, Plan
from fzn_solver.options.restarts import Restarts, are_restarts_given
from fzn_solver.options.settings import Reward, Settings

PAPER_REWARDS: dict[str, Reward] = {"bandit": "pruned_tree", "perturbation": "explored_subtree"}
PAPER_AST_M, PRACTICAL_AST_M = 8, 1
PRACTICAL_RESTARTS = Restarts("luby", 100)
#: The arm of free search whose runs an adaptive search chooses, and its claim to work.
ADAPTIVE_ARM, ADAPTIVE_WEIGHT = "adaptive", 2
#: Of the work that no other arm is promised, a user's neighbourhood gets at least this share.
OWN_FLOOR, OWN_FLOOR_WHEN_FREE = 0.5, 0.1
_OF_METHOD = ("heuristic", "perturb", "bandit", "pool")
_OF_FREE_SEARCH = ("free_search", "free_with", "free_without", "free_share", "lns")


def method_restarts(method: Method, settings: Settings) -> Restarts:
    """A restart flag changes the paper's, so that a cutoff that is named keeps its unit."""
    is_published = settings.as_published or are_restarts_given(settings)
    if is_published or method.kind not in PAPER_REWARDS:
        return PAPER_RESTARTS[method.kind]
    return PRACTICAL_RESTARTS


def bandits_of(settings: Settings, methods: list[Method]) -> Bandits:
    reward: Reward | None = None
    if methods and settings.reward != "auto":
        reward = settings.reward
    elif methods and (kind := leading(methods).kind) in PAPER_REWARDS:
        reward = PAPER_REWARDS[kind] if settings.as_published else "progress"
    ast_m = settings.ast_m or (PAPER_AST_M if settings.as_published else PRACTICAL_AST_M)
    own_policy = None if settings.control else settings.plugins.policy
    return Bandits(reward, settings.epsilon, ast_m, own_policy, settings.control)


def free_and_adaptive(settings: Settings) -> tuple[Settings, Settings] | None:
    """The settings of each, if the second is to be an arm of the first."""
    plugins = settings.plugins
    has_policy = settings.pool or (settings.bandit, settings.perturb) != ("auto", "auto")
    stands_alone = settings.as_published or settings.continuous or settings.decompose
    if not (settings.free_search and (has_policy or plugins.score)) or stands_alone:
        return None
    return (
        _without(settings, _OF_METHOD)._replace(plugins=plugins._replace(score=None)),
        _without(settings, _OF_FREE_SEARCH)._replace(plugins=plugins._replace(neighbourhood=None)),
    )


def with_adaptive_arm(free: Plan, adaptive: Plan) -> Plan:
    arms = (*free.arms, ArmPlan(ADAPTIVE_ARM, adaptive.restarts, weight=ADAPTIVE_WEIGHT))
    return free._replace(
        arms=tuple(sorted(arms, key=lambda arm: not arm.is_complete)),
        engine=adaptive.engine,
        adaptive=adaptive,
    )


def own_neighbourhood_arm(others: list[ArmPlan], is_free: bool) -> ArmPlan:
    share = OWN_FLOOR_WHEN_FREE if is_free else OWN_FLOOR
    floor = share * (1 - sum(arm.floor for arm in others))
    return ArmPlan(NEIGHBOURHOOD_ARM, others[0].restarts, False, ARMS["lns"].weight, floor, True)


def _without(settings: Settings, fields: tuple[str, ...]) -> Settings:
    return settings._replace(**{field: Settings._field_defaults[field] for field in fields})
