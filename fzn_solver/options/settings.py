"""What a solve can be asked to do. Stores hold these fields by name, so none may be renamed."""

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from fzn_solver.engine.limits import Limits

if TYPE_CHECKING:
    from fzn_solver.options.own_functions import OwnFunction

Nogoods = Literal["conflict", "restart", "none"]
Heuristic = Literal[
    "lex",
    "dom",
    "dom_ddeg",
    "wdeg",
    "dom_wdeg",
    "dom_wdeg_s",
    "cacd",
    "chs",
    "chb",
    "activity",
    "impact",
    "frba",
    "random",
    "vsids",
]
AdaptivePolicy = Literal["epsilon_greedy", "exp3", "ucb1", "moss", "thompson"]
Perturbation = Literal[AdaptivePolicy, "static", "sampling", "equiv-0", "equiv-30"]
Bandit = Literal["ast", "ash", "uniform", AdaptivePolicy]
Reward = Literal["explored_subtree", "pruned_tree", "improvement", "progress"]
Restart = Literal["luby", "geometric", "linear", "constant", "none"]
RestartUnit = Literal["failures", "nodes"]
DeepBase = Literal[
    "smallest", "anti_first_fail", "max_regret", "first_fail", "occurrence", "dom_w_deg"
]
DeepLabels = Literal["score", "size", "both"]
Recall = Literal["all", "last", "none"]
Blame = Literal["failure", "analysis"]
#: Leaves a choice to the model's annotations, or to the method's paper.
Auto = Literal["auto"]


class Plugins(NamedTuple):
    """A user's own parts. Flags can give the last two, and the Python API all."""

    #: Makes a bandit's policy for a number of arms.
    policy: Callable[[int], Any] | None = None
    cutoffs: Callable[[], Iterable[int]] | None = None
    #: A scikit-learn regressor for deep search.
    regressor: Any = None
    score: "OwnFunction | None" = None
    neighbourhood: "OwnFunction | None" = None


class Settings(NamedTuple):
    #: How many solutions of a satisfaction problem to find; 0 means all.
    solution_limit: int = 1
    free_search: bool = False
    seed: int = 0
    nogoods: Nogoods = "conflict"
    presolve: bool = True
    node_limit: int | None = None
    fail_limit: int | None = None
    work_limit: float | None = None
    #: How near to the objective's bound is near enough.
    relative_gap: float = 0
    absolute_gap: float = 0

    #: Whether the bandits and continuous search keep to their papers.
    as_published: bool = False
    heuristic: Auto | Heuristic = "auto"
    perturb: Auto | Perturbation = "auto"
    bandit: Auto | Bandit = "auto"
    #: The arms of the bandit, parted by commas; empty for the default pool.
    pool: str = ""
    reward: Auto | Reward = "auto"
    epsilon: float = 0.1
    #: 0 leaves the method's own.
    ast_m: int = 0
    #: Whether a user's own score is divided by the size of the domain at each node.
    score_per_value: bool = False
    last_conflict: int = 0
    blame: Auto | Blame = "auto"

    restart: Auto | Restart = "auto"
    restart_unit: Auto | RestartUnit = "auto"
    #: For these two, 0 leaves the method's own.
    restart_scale: int = 0
    restart_base: float = 0

    deep: Auto | DeepBase = "auto"
    deep_depth: int = 25
    deep_labels: Auto | DeepLabels = "auto"
    deep_guidance: float = 0
    #: Budgets as `parse_budget` reads them; empty to size them from the time limit.
    deep_probe: str = ""
    deep_job: str = ""
    deep_trees: int = 8
    deep_independent: bool = False
    deep_random: bool = False

    continuous: bool = False
    #: Its folder; empty for the user's data directory.
    store: str = ""
    recall: Recall = "all"

    chs_step: float = 0.4
    chs_step_fall: float = 1e-6
    chs_least_step: float = 0.06
    chs_delta: float = 1e-4
    chs_smoothing: float = 0.995
    chs_smooths: bool = True
    chs_resets_step: bool = True

    decompose: bool = False
    lns: bool = False
    #: Parts to add to free search, and to take from it, parted by commas.
    free_with: str = ""
    free_without: str = ""
    #: `ARM=SHARE`: the least share of the work for one arm.
    free_share: str = ""
    #: 1 or less is one.
    threads: int = 1
    #: Whether threads keep in step, so that a seed repeats.
    deterministic: bool = False
    check: bool = False
    #: Whether to take the learning out of the plan.
    control: bool = False
    #: The path of a solution that no step of the solve may exclude.
    debug_solution: str = ""
    plugins: Plugins = Plugins()
    limits: Limits = Limits()
