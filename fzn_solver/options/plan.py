"""A search plan: the flags and the annotations, resolved. Nothing below reads a flag again."""

from collections.abc import Callable, Mapping
from typing import Any, Literal, NamedTuple

from fzn_solver.engine.limits import Limits
from fzn_solver.options.annotations import SearchAnnotations
from fzn_solver.options.budgets import Budget
from fzn_solver.options.methods import Method
from fzn_solver.options.restarts import Restarts
from fzn_solver.options.settings import DeepLabels, Nogoods, Plugins, Reward
from fzn_solver.options.start import Start

#: Who chooses the complete search's next run.
Kind = Literal["model", "free", "adaptive", "continuous"]


class EngineOptions(NamedTuple):
    nogoods: Nogoods = "conflict"
    #: Whether a failure is blamed on every constraint in its analysis.
    blames_analysis: bool = False
    checks_solutions: bool = False
    limits: Limits = Limits()


class Stopping(NamedTuple):
    #: Of a satisfaction problem; 0 means all.
    solutions: int = 1
    nodes: int | None = None
    failures: int | None = None
    work_units: float | None = None
    relative_gap: float = 0
    #: In the user's units.
    absolute_gap: float = 0

    @property
    def has_gap(self) -> bool:
        return bool(self.relative_gap or self.absolute_gap)


class ArmPlan(NamedTuple):
    name: str
    restarts: Restarts
    #: Whether it is part of the complete search, or works beside that.
    is_complete: bool = True
    #: Its claim to work before it has earned any, where the complete search has 1.
    weight: float = 1
    #: The share of all the work that it keeps in any case.
    floor: float = 0
    needs_solution: bool = False
    #: Its share of the work above the floors is at most this.
    ceiling: float = 1
    #: The work units before it is set up, and whether it may skip a wait of its own.
    wait: float = 0
    is_eager: bool = False


class Bandits(NamedTuple):
    """What the policies are made with."""

    reward: Reward | None = None
    epsilon: float = 0.1
    ast_m: int = 8
    #: A user's own, made with the number of arms.
    own_policy: Callable[[int], Any] | None = None
    #: A control: each policy that would learn draws an arm at random.
    are_uniform: bool = False


class Chs(NamedTuple):
    """The parameters of conflict-history search."""

    step: float
    step_fall: float
    least_step: float
    delta: float
    smoothing: float
    resets_step: bool


class DeepPlan(NamedTuple):
    #: The order to deepen over all the search's variables. None follows the annotations.
    base: str | None
    depth: int
    labels: DeepLabels
    guidance: float
    #: None leaves a budget to the schedule.
    probe: Budget | None
    job: Budget | None
    trees: int
    is_independent: bool
    #: What orders the variables. The last two are controls.
    order: Literal["forest", "shuffled labels", "random"]
    regressor: Any


class ForestPlan(NamedTuple):
    """Deep heuristics without jobs: the arm `deep` learns from the other arms' solutions."""

    #: That of `--deep`.
    base: str | None
    #: Whether that takes the place of the model's search.
    replaces_search: bool
    trees: int
    #: Whether the labels are shuffled.
    is_control: bool
    #: Whether the user is to be told if no forest was used.
    is_asked: bool


class Seat(NamedTuple):
    """A thread's place in the team that shares out free search."""

    place: int
    size: int
    #: An arm that is not here works in every thread.
    homes: Mapping[str, "Home"]


class Home(NamedTuple):
    place: int
    #: How many threads may have the arm, from that place on. Copies pass over the first thread.
    copies: int

    def rank(self, seat: Seat) -> int | None:
        """How many threads the arm fills before this one, or None if it never comes here."""
        if not (seat.place and self.place):
            return 0 if seat.place == self.place else None
        rank = (seat.place - self.place) % (seat.size - 1)
        return rank if rank < self.copies else None


class Plan(NamedTuple):
    kind: Kind
    #: Those of the complete search first.
    arms: tuple[ArmPlan, ...]
    annotations: SearchAnnotations
    #: An adaptive or continuous method that replaces the model's search.
    method: Method | None
    #: Of free search.
    switches: frozenset[str]
    #: Whether every run is in a neighbourhood of `relax_and_reconstruct`.
    is_relaxed: bool
    last_conflict: int
    bandits: Bandits
    chs: Chs
    deep: DeepPlan | None
    engine: EngineOptions
    stopping: Stopping
    seed: int
    seat: Seat | None = None
    #: Whether threads keep in lockstep.
    is_deterministic: bool = False
    #: Whether the method searches a tree decomposition.
    decomposes: bool = False
    forest: ForestPlan | None = None
    #: That of the arm `adaptive`, within free search.
    adaptive: "Plan | None" = None
    start: Start = Start()
    #: From so many work units on, the same arms have these shares.
    later: tuple[float, tuple[ArmPlan, ...]] | None = None
    #: For the arms `score` and `neighbourhood`.
    plugins: Plugins = Plugins()
    score_per_value: bool = False

    @property
    def restarts(self) -> Restarts:
        """Those of the complete search."""
        return self.arms[0].restarts

    @property
    def methods(self) -> list[Method]:
        if self.kind not in ("adaptive", "continuous"):
            return []
        return [self.method] if self.method else self.annotations.methods
