"""The keywords of a solve, for type checkers and editors. A test holds them to the flags."""

from collections.abc import Callable, Iterable
from datetime import timedelta
from typing import TYPE_CHECKING, Literal, Protocol, Self, TypedDict

from fzn_solver.api.inputs import Path
from fzn_solver.learned.own.variables import Variables
from fzn_solver.options import settings
from fzn_solver.options.settings import Auto
from fzn_solver.strategies.policies.policy import Policy

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

#: Parted by commas, or listed.
Names = str | list[str] | tuple[str, ...]
Budget = int | str | timedelta


class Regressor(Protocol):
    def fit(self, features: "ArrayLike", labels: "ArrayLike", /) -> Self: ...

    def predict(self, features: "ArrayLike", /) -> "ArrayLike": ...


class Options(TypedDict, total=False):
    """None leaves the default."""

    all_solutions: bool | None
    intermediate: bool | None
    num_solutions: int | None
    free_search: bool | None
    random_seed: int | None
    parallel: int | None
    statistics: bool | None
    verbose: bool | None
    time_limit: int | str | timedelta | None
    nogoods: settings.Nogoods | None
    no_presolve: bool | None
    check: bool | None
    debug_solution: Path | None
    relative_gap: float | str | None
    absolute_gap: float | None
    node_limit: int | None
    fail_limit: int | None
    work_limit: float | None
    deterministic: bool | None
    control: bool | None
    lns: bool | None
    free_with: Names | None
    free_without: Names | None
    free_share: str | None

    heuristic: Literal[Auto, settings.Heuristic, "dom_w_deg"] | None
    perturb: Literal[Auto, settings.Perturbation] | None
    bandit: Literal[Auto, settings.Bandit] | Callable[[int], Policy] | None
    pool: Names | None
    as_published: bool | None
    score: Callable[[Variables], "ArrayLike"] | Path | None
    score_per_value: bool | None
    neighbourhood: Callable[[Variables, int], "ArrayLike"] | Path | None
    decompose: bool | None
    reward: Literal[Auto, settings.Reward] | None
    epsilon: float | None
    ast_m: int | None
    last_conflict: int | None
    blame: Literal[Auto, settings.Blame] | None
    restart: Literal[Auto, settings.Restart] | Callable[[], Iterable[float]] | None
    restart_unit: Literal[Auto, settings.RestartUnit] | None
    restart_scale: int | None
    restart_base: float | None
    chs_step: float | None
    chs_step_fall: float | None
    chs_least_step: float | None
    chs_delta: float | None
    chs_smoothing: float | None
    chs_no_smoothing: bool | None
    chs_no_reset: bool | None
    trace: Path | None

    deep: Literal[Auto, settings.DeepBase, "dom_wdeg"] | None
    deep_depth: int | None
    deep_labels: Literal[Auto, settings.DeepLabels] | None
    deep_guidance: float | None
    deep_probe: Budget | None
    deep_job: Budget | None
    deep_trees: int | None
    deep_independent: bool | None
    deep_random: bool | None
    regressor: Regressor | None

    continuous: bool | None
    store: Path | None
    recall: settings.Recall | None
