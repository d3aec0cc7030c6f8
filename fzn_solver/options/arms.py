"""The parts of free search: its arms, and the switches that change how they work."""

from typing import Literal, NamedTuple

from fzn_solver.errors import InputError
from fzn_solver.options.methods import MODEL_ARM, known_name, names_in
from fzn_solver.options.restarts import Restarts
from fzn_solver.options.settings import Settings

#: What an arm cannot work without. One that needs an objective waits for the first solution.
Need = Literal["annotation", "objective", "clauses", "lns"]


class ArmKind(NamedTuple):
    #: `module:Class` within `fzn_solver.strategies`. It is imported only if a plan has the arm.
    maker: str
    description: str
    needs: tuple[Need, ...] = ()
    #: Its claim to work before it has earned any, where the complete search has 1.
    weight: float = 1
    #: Whether it is part of the complete search, and shares that work with the others that are.
    is_complete: bool = False
    #: None gives it those of the complete search.
    restarts: Restarts | None = None
    is_default: bool = True
    #: Its share of the work is at most this, however it is rewarded.
    ceiling: float = 1


LNS_FLOOR, MOST_PROMISED = 0.5, 0.95
#: The arm that free search cannot do without.
ACTIVITY_ARM = "vsids"

ARMS = {
    MODEL_ARM: ArmKind("arms.model:Model", "the model's annotation", ("annotation",), 1, True),
    ACTIVITY_ARM: ArmKind("arms.activity:Activity", "conflict activity", (), 1, True),
    "lrb": ArmKind("arms.activity:Lrb", "learning rates", ("clauses",), 0.7, True),
    "pooled": ArmKind("arms.activity:Pooled", "activity by integer", ("clauses",), 0.5, True),
    "fds": ArmKind("arms.activity:Fds", "failure-directed search", ("clauses",), 0.4, True),
    "greedy": ArmKind("arms.greedy:Greedy", "cheap terms first", ("objective",), 0.2, True),
    "chs": ArmKind("arms.heuristic:Heuristic", "conflict history", (), 1, True, is_default=False),
    "random": ArmKind("arms.heuristic:Heuristic", "a random order", (), 1, True, is_default=False),
    "lns": ArmKind("lns.arm:Lns", "neighbourhoods", ("objective",), 0.35),
    "walk": ArmKind(
        "lns.walk:Walk", "a walk among good solutions", ("objective", "clauses", "lns"), 0.35
    ),
    "cores": ArmKind(
        "cores.arm:Cores",
        "cores of a sum",
        ("objective", "clauses"),
        0.08,
        restarts=Restarts("luby"),
    ),
    "local": ArmKind("arms.local:Local", "local search", weight=0.2),
    "lp": ArmKind("relaxation.arm:Lp", "the linear relaxation", weight=3),
    "bivs": ArmKind("arms.bivs:Bivs", "values by bound", ("objective", "annotation"), 0.1),
    "dfs": ArmKind(
        "arms.depth_first:DepthFirst", "depth-first search", ("clauses",), 0.03, ceiling=0.7
    ),
    "clusters": ArmKind("decomposition.arm:Clusters", "components and clusters", weight=2),
    "schedule": ArmKind("arms.schedule:Schedule", "local search for schedules", ("objective",), 2),
    "symmetry": ArmKind(
        "arms.symmetry:Symmetry", "search with symmetries broken", ("clauses",), 0.35
    ),
    "probing": ArmKind("arms.probing:Probing", "probing at the root", ("clauses",), 0.05),
    # It is in `learned/`, so `assembly.py` makes it.
    "deep": ArmKind("", "a forest's neighbourhoods", ("objective",), 0.35, is_default=False),
}
#: Whether each is on by default.
SWITCHES = {
    "guidance": True,
    "steps": True,
    "glue": True,
    "vivify": True,
    "pool": True,
    "bandit": False,
    "second_cores": False,
    "shuffled": False,
}


def defaults() -> dict[str, bool]:
    """The names that `--free-with` and `--free-without` take, and whether each is on."""
    arms = {name: kind.is_default for name, kind in ARMS.items() if name != ACTIVITY_ARM}
    return arms | SWITCHES


def free_parts(settings: Settings) -> set[str]:
    valid = defaults()
    added, taken = (
        {known_name("part of free search", name, list(valid)) for name in names_in(text)}
        for text in (settings.free_with, settings.free_without)
    )
    return {*(name for name, is_on in valid.items() if is_on), *added} - taken


def floors(settings: Settings) -> dict[str, float]:
    """The shares of the work that arms are promised. They leave some to the complete search."""
    promised = {"lns": LNS_FLOOR} if settings.lns else {}
    if settings.free_share:
        name, _, text = settings.free_share.partition("=")
        valid = [name for name, kind in ARMS.items() if not kind.is_complete]
        name = known_name("arm for --free-share", name.strip(), valid)
        try:
            promised[name] = float(text)
        except ValueError:
            raise InputError(f"--free-share needs a number, as in {name}=0.5") from None
        if not (promised[name] > 0 and sum(promised.values()) <= MOST_PROMISED):
            raise InputError(
                f"--free-share must be above 0, and with the half of --lns at most {MOST_PROMISED}"
            )
    return promised
