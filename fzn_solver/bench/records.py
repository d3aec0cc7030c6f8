"""What is kept of a benchmark: its settings, its runs and their checks."""

import textwrap
from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple

#: Pairs of a moment and the objective that was reached then.
Points = tuple[tuple[float, float], ...]
#: Floats that differ by less than this share of their size, or of 1, count as equal.
TOLERANCE = 1e-6

_WIDEST_FLAGS = 30


class Goal(StrEnum):
    SATISFY = "sat"
    MINIMIZE = "min"
    MAXIMIZE = "max"


class Status(StrEnum):
    OPTIMAL = "optimal"
    SAT = "sat"
    UNSAT = "unsat"
    UNKNOWN = "unknown"
    ERROR = "error"
    MEMOUT = "memout"


class Verdict(StrEnum):
    PASSED = "passed"
    WRONG = "wrong"
    DISPUTED = "disputed"
    UNCHECKED = "unchecked"


@dataclass(frozen=True)
class Settings:
    """What all the runs of a results folder have in common."""

    time_limit_ms: int
    memory_limit_mb: int | None
    minizinc_version: str
    #: If set, runs are scored by their work, and the time limit is only a safety net.
    work_limit: float | None = None
    #: Solvers run on cached FlatZinc, and their time starts after flattening.
    flatten_once: bool = False

    @property
    def time_limit(self) -> float:
        return self.time_limit_ms / 1000

    @property
    def limit(self) -> float:
        """In the unit that runs are scored by."""
        return self.work_limit or self.time_limit


@dataclass(frozen=True)
class Instance:
    """A model with its data. `digest` covers their text; the last three come from a list."""

    name: str
    family: str
    model: str
    data: str
    digest: str
    known: Status | None = None
    best: float | None = None
    half: str = ""


@dataclass(frozen=True)
class Competitor:
    """A solver with its flags, under the label that the results use."""

    label: str
    name: str
    version: str
    flags: tuple[str, ...]
    build: str
    notes: tuple[str, ...] = ()

    @property
    def title(self) -> str:
        """The label as it is displayed, with the flags that it does not spell out."""
        flags = " ".join(self.flags)
        if not flags or self.label.endswith(f" {flags}"):
            return self.label
        ellipsis = " \N{HORIZONTAL ELLIPSIS}"
        shown = textwrap.shorten(flags, _WIDEST_FLAGS, placeholder=ellipsis, break_on_hyphens=False)
        return f"{self.label} ({shown})"


class RunKey(NamedTuple):
    instance: str
    label: str
    seed: int


@dataclass(frozen=True)
class Run:
    """One solver on one instance with one seed. Times are seconds since it began."""

    key: RunKey
    status: Status
    wall_seconds: float
    goal: Goal | None = None
    objective: float | None = None
    solution: str | None = None
    flatten_seconds: float | None = None
    solve_seconds: float | None = None
    first_seconds: float | None = None
    best_seconds: float | None = None
    peak_memory_mb: float | None = None
    progress: Points = ()
    statistics: dict[str, object] = field(default_factory=dict)
    note: str = ""
    machine: str = ""
    # How many runs shared the machine; None on a cluster, where the workers decide.
    jobs: int | None = None
    started: str = ""
    work: float | None = None
    work_progress: Points = ()
    #: Under a work limit, the clock ended it, so it may not repeat.
    hit_safety_net: bool = False
    #: When its proof was printed. Older folders know only when the run ended.
    proof_seconds: float | None = None

    @property
    def bound(self) -> float | None:
        """What it has proved of the objective."""
        if self.status is Status.OPTIMAL:
            return self.objective
        is_open = self.status in (Status.SAT, Status.UNKNOWN)
        return as_number(self.statistics.get("objectiveBound")) if is_open else None

    @property
    def has_solution(self) -> bool:
        return self.status in (Status.SAT, Status.OPTIMAL)

    @property
    def has_proof(self) -> bool:
        return self.status in (Status.UNSAT, Status.OPTIMAL)


@dataclass(frozen=True)
class Check:
    """What became of giving a run's last solution back to MiniZinc."""

    key: RunKey
    verdict: Verdict
    note: str = ""
    #: It passed only with the symmetry-breaking and redundant constraints off.
    relaxed: bool = False


def as_number(statistic: object) -> float | None:
    return statistic if isinstance(statistic, int | float) and abs(statistic) < 1e300 else None


def is_better(goal: Goal | None, objective: float | None, rival: float | None) -> bool:
    """Whether `objective` beats `rival`: exactly for integers, beyond rounding for floats."""
    if objective is None or rival is None or goal not in (Goal.MINIMIZE, Goal.MAXIMIZE):
        return False
    gain = rival - objective if goal is Goal.MINIMIZE else objective - rival
    return gain > 0 and not is_same(objective, rival)


def is_same(objective: float | None, rival: float | None) -> bool:
    if objective is None or rival is None or isinstance(objective - rival, int):
        return objective == rival
    return abs(objective - rival) <= TOLERANCE * max(1, abs(objective), abs(rival))
