"""The changes to free search that `learn` can try. A plan has at most one for each part."""

from collections.abc import Iterable
from typing import NamedTuple

from fzn_solver.options.arms import ARMS
from fzn_solver.options.methods import names_in
from fzn_solver.options.plan import Plan
from fzn_solver.options.restarts import are_restarts_given
from fzn_solver.options.settings import Settings


class Change(NamedTuple):
    part: str
    #: Follows "it", in `learn --status`.
    words: str
    #: The arm that it gives more work to.
    arm: str = ""


#: Stores hold these by name.
CHANGES = {
    **{
        f"mostly_{arm}": Change("share", f"gives most of the work to {ARMS[arm].description}", arm)
        for arm in ("lns", "local", "schedule", "lp", "cores", "dfs", "symmetry", "clusters")
    },
    "mostly_complete": Change("share", "gives nearly all the work to the complete search"),
    **{
        f"by_{arm}": Change("order", f"leads the complete search by {ARMS[arm].description}", arm)
        for arm in ("vsids", "lrb", "model", "fds", "chs", "pooled")
    },
    "long_runs": Change("restarts", "restarts less often"),
    "deep": Change("deep", "lets a forest choose neighbourhoods", "deep"),
    "no_clauses": Change("clauses", "does without clause learning"),
    "no_rules": Change("rules", "skips the presolve rules of free search"),
    "no_openings": Change("openings", "does not start from past solutions or cheap terms"),
    "no_records": Change("records", "ignores what the arms gained before"),
}
#: With these, continuous search is `-f`.
PLAIN = frozenset({"no_openings", "no_records"})
#: The share of the work for a favoured arm, and the factor on a favoured weight.
MOST, FAVOUR = 0.8, 20
LONG_RUN = 1000
#: The chance that a plan drawn at random changes a part.
RANDOM_CHANCE = 0.3

Changes = frozenset[str]


def toggled(changes: Changes, name: str) -> Changes:
    """Without that change if it is there, and otherwise with it in the place of its part's."""
    others = frozenset(each for each in changes if CHANGES[each].part != CHANGES[name].part)
    return others if name in changes else others | {name}


def possible(plan: Plan, settings: Settings) -> list[str]:
    """Given the plan without any. What the user has set stays as it is."""
    arms = {arm.name for arm in plan.arms}
    added = {"chs", *(["deep"] if "lns" in arms else [])} - set(names_in(settings.free_without))
    is_open = {
        "share": not any(arm.floor for arm in plan.arms),
        "restarts": not are_restarts_given(settings),
        "deep": "deep" not in arms,
        "clauses": settings.nogoods == "conflict",
        "rules": settings.presolve,
    }
    return [
        name
        for name, change in CHANGES.items()
        if is_open.get(change.part, True) and change.arm in {"", *arms, *added}
    ]


def drawn(names: Iterable[str], seed: str) -> Changes:
    """The control: plain free search, with some of its parts changed at random."""
    from random import Random

    random = Random(seed)
    by_part: dict[str, list[str]] = {}
    for name in names:
        by_part.setdefault(CHANGES[name].part, []).append(name)
    chosen = (random.choice(each) for each in by_part.values() if random.random() < RANDOM_CHANCE)
    return PLAIN.union(chosen)


def changed_settings(settings: Settings, changes: Changes) -> Settings:
    added = sorted({CHANGES[name].arm for name in changes} & {"chs", "deep"})
    settings = settings._replace(free_with=",".join([*names_in(settings.free_with), *added]))
    if "no_clauses" in changes:
        settings = settings._replace(nogoods="none")
    return settings._replace(restart_scale=LONG_RUN) if "long_runs" in changes else settings


def changed_plan(plan: Plan, changes: Changes) -> Plan:
    favoured = {CHANGES[name].arm for name in changes} - {"deep"}
    is_shared_anew = any(CHANGES[name].part == "share" for name in changes)
    most_weight = max(arm.weight for arm in plan.arms if arm.is_complete)
    arms = []
    for arm in plan.arms:
        if arm.name in favoured and arm.is_complete:
            arm = arm._replace(weight=FAVOUR * most_weight)
        elif arm.name in favoured:
            arm = arm._replace(floor=MOST, wait=0, is_eager=True)
        elif is_shared_anew and not arm.is_complete:
            factor = 1 / FAVOUR if "mostly_complete" in changes else 1
            arm = arm._replace(weight=factor * arm.weight, floor=0, is_eager=False)
        arms.append(arm)
    forest = plan.forest
    if forest is not None and "deep" in changes:
        forest = forest._replace(is_asked=False)
    return plan._replace(arms=tuple(arms), forest=forest)
