"""How much better one trial of an instance was than another."""

from collections.abc import Mapping
from math import log
from typing import NamedTuple

from fzn_solver.learned.continuous.changes import Changes

#: Seconds that any solve takes to start, so that halving a moment counts for little.
START_UP = 0.1
#: Likewise for a gap.
LEAST_GAP = 0.002
#: One lucky or unlucky trial gains or loses at most this, as a logarithm.
MOST_GAIN = 1.5


class Outcome(NamedTuple):
    is_closed: bool
    work: float
    #: The work and the objective at each better solution. It is negated if it is maximised.
    progress: list[tuple[float, int]]
    #: Of processor time, for presolve and posting.
    setup_seconds: float


def costs(outcomes: Mapping[Changes, Outcome], best: int | None) -> dict[Changes, float]:
    """Logarithms: of the work to close if any trial closed, and otherwise of the gap.

    `best` is the objective that the user's own solve reached.
    """
    reached = [each.progress[-1][1] for each in outcomes.values() if each.progress]
    best = min([*reached, *([] if best is None else [best])], default=0)
    if not any(each.is_closed for each in outcomes.values()):
        horizon = min((each.work for each in outcomes.values()), default=0)
        return {plan: log(LEAST_GAP + _gap(each, best, horizon)) for plan, each in outcomes.items()}
    # A clock is noisy, and only the presolve rules change the set-up.
    setups: dict[bool, float] = {}
    for plan, each in outcomes.items():
        seconds = setups.get("no_rules" in plan, each.setup_seconds)
        setups["no_rules" in plan] = min(seconds, each.setup_seconds)
    longest = max(each.work for each in outcomes.values())
    return {
        plan: log(
            START_UP + setups["no_rules" in plan] + (each.work if each.is_closed else 2 * longest)
        )
        for plan, each in outcomes.items()
    }


def gain(cost: float, rival_cost: float) -> float:
    return max(-MOST_GAIN, min(rival_cost - cost, MOST_GAIN))


def _gap(outcome: Outcome, best: int, horizon: float) -> float:
    """A trial is shorter than a solve, so its last gap counts as much as its primal integral."""
    area, since, gap = 0.0, 0.0, 1.0
    for work, objective in outcome.progress:
        if work <= horizon:
            area, since = area + gap * (work - since), work
            gap = min((objective - best) / (max(abs(objective), abs(best)) or 1), 1)
    area += gap * (horizon - since)
    return (area / horizon + gap) / 2 if horizon else gap
