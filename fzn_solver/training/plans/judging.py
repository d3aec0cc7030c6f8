"""Which changes to try next, which plan to put forward, and whether it is to be installed."""

from collections.abc import Mapping, Sequence
from math import exp, sqrt
from statistics import fmean, stdev

from fzn_solver.learned.continuous.changes import CHANGES, PLAIN, Changes, toggled
from fzn_solver.learned.continuous.experience import Experience
from fzn_solver.learned.continuous.store.models import Saving
from fzn_solver.training.plans.costs import gain

Gains = Mapping[str, Sequence[float]]
Costs = Sequence[Mapping[Changes, float]]

#: Gains are logarithms. An untried change may gain this, and more if its arm has much credit.
HOPE, CREDIT_HOPE = 0.25, 0.3
#: A change is put forward after so many trials, if it gained this much. A second needs more.
FEWEST_TRIALS, LEAST_GAIN, LEAST_SECOND_GAIN = 2, 0.04, 0.1
#: A challenger must win on so many withheld instances, by this much. A smaller gain is a tie.
FEWEST_WITHHELD, MARGIN = 2, 0.03
#: Its mean gain must also be so many standard errors.
DOUBT = 1.5
#: The records pay as a rule, so it takes more to go back to `-f`.
FEWEST_FOR_PLAIN, PLAIN_MARGIN = 3, 0.1


def to_try(in_use: Changes, gains: Gains, experience: Experience) -> list[str]:
    """By an upper confidence bound. An arm that has never been set up is left out."""
    credits = experience.credits()
    worked = {name for record in experience.records for name in record.works}

    def promise(name: str) -> float:
        own = gains.get(name, ())
        prior = CREDIT_HOPE * credits.get(CHANGES[name].arm, 0) / (sum(credits.values()) or 1)
        return (sum(own) + prior) / (len(own) + 1) + HOPE / sqrt(len(own) + 1)

    names = [
        name
        for name, change in CHANGES.items()
        if change.part != "share" or change.arm in {"", *worked} or name in in_use
    ]
    return sorted(names, key=promise, reverse=True)


def challenger(in_use: Changes, gains: Gains) -> Changes:
    """The plan in use with its best changes. It may be that plan itself."""
    # One more trial, with no gain, keeps a single piece of luck from counting in full.
    means = {
        name: sum(own) / (len(own) + 1)
        for name, own in gains.items()
        if name in CHANGES and len(own) >= FEWEST_TRIALS
    }
    plan = in_use
    parts: set[str] = set()
    for name in sorted(means, key=means.__getitem__, reverse=True):
        is_good = means[name] >= (LEAST_SECOND_GAIN if parts else LEAST_GAIN)
        if is_good and len(parts) < 2 and CHANGES[name].part not in parts:
            plan = toggled(plan, name)
            parts.add(CHANGES[name].part)
    return frozenset() if plan == in_use == PLAIN else plan


def winner(in_use: Changes, rival: Changes, costs: Costs) -> Changes:
    """`costs` are of withheld instances, and each has both plans and `PLAIN`."""
    if all(_beats(rival, other, costs, FEWEST_WITHHELD, MARGIN) for other in {in_use, PLAIN}):
        return rival
    return PLAIN if _beats(PLAIN, in_use, costs, FEWEST_FOR_PLAIN, PLAIN_MARGIN) else in_use


def saving(plan: Changes, costs: Costs, are_closed: Sequence[bool]) -> Saving:
    ratio = exp(fmean(each[plan] - each[PLAIN] for each in costs))
    return Saving(len(costs), ratio, sum(are_closed))


def _beats(plan: Changes, other: Changes, costs: Costs, fewest: int, margin: float) -> bool:
    gains = [gain(each[plan], each[other]) for each in costs]
    wins, losses = sum(each > MARGIN for each in gains), sum(each < -MARGIN for each in gains)
    if len(gains) < fewest or wins < FEWEST_WITHHELD or wins <= losses:
        return False
    return fmean(gains) >= max(margin, stdev(gains) / sqrt(len(gains)) * DOUBT)
