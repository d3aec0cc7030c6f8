"""The process that races plans on instances. Each trial is a forked copy, with a work limit."""

import json
import os
import pickle
import sys
import time
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from fzn_solver.engine.stop import StopFlag
from fzn_solver.errors import InputError
from fzn_solver.flatzinc.loading import parse
from fzn_solver.flatzinc.model import Model
from fzn_solver.learned.continuous.changes import Changes, possible
from fzn_solver.learned.continuous.recipe import Recipe
from fzn_solver.learned.continuous.records import Record
from fzn_solver.options.settings import Settings
from fzn_solver.solving.session import make_solver, resolve
from fzn_solver.strategies.strategy import Context
from fzn_solver.training.copies import Copies
from fzn_solver.training.plans.costs import Outcome

#: A trial's work units, as a share of the budget: to watch a gap, and to wait for an ending.
GAP_SHARE, ENDING_SHARE = 1 / 20, 1 / 7
#: A trial has lost after so many times the work in which another closed, and this much more.
LOSING_FACTOR, LOSING_WORK = 3, 0.02
#: For the process that waits for the trials.
GRACE_SECONDS = 0.1


class Case(NamedTuple):
    flatzinc: bytes
    settings: Settings
    #: It has no solution of this instance, or of a later one.
    recipe: Recipe
    #: That of the user's own solve.
    record: Record


class Race(NamedTuple):
    cases: list[Case]
    #: In the order in which each case gets them.
    plans: list[Changes]
    #: Of processor time.
    budget_seconds: float


def trials(race: Race) -> Iterator[dict[str, object]]:
    copies, budget = Copies(race.budget_seconds + GRACE_SECONDS), race.budget_seconds
    for number, case in enumerate(race.cases):
        model, record = parse(case.flatzinc), case.record
        allowed = possible(resolve(model, case.settings, lambda _: None)[0], case.settings)
        sign = -1 if model.sense == "maximize" else 1
        yield {"case": number, "best": record.objective and sign * record.objective}
        limit = budget * ENDING_SHARE
        if record.is_closed:
            limit = min(limit, LOSING_FACTOR * record.work + LOSING_WORK)
        elif record.objective is not None:
            limit = min(budget * GAP_SHARE, record.work + LOSING_WORK)
        # Plans that differ only in what this instance has no use for are one trial.
        made: dict[Changes, Outcome] = {}
        for place, plan in enumerate(race.plans):
            own = plan.intersection(allowed)
            if own not in made:
                made[own] = copies.perform(partial(_trial, model, case, own, limit, sign))
            yield {"case": number, "plan": place, "outcome": made[own]}


def _trial(model: Model, case: Case, changes: Changes, limit: float, sign: int) -> Outcome:
    started = time.process_time()
    context = Context(
        StopFlag(), lambda _: None, recipe=case.recipe._replace(changes=changes, horizon=None)
    )
    solver = make_solver(model, case.settings._replace(work_limit=limit), context)
    setup_seconds = time.process_time() - started
    found = [(each.work, each.objective) for each in solver.solutions()]
    progress = [(work, sign * objective) for work, objective in found if objective is not None]
    is_closed = solver.is_exhausted or solver.solution_filter.is_full
    return Outcome(is_closed, float(solver.statistics()["work"]), progress, setup_seconds)


def main() -> None:
    """Takes a pickled `Race` on standard input, and prints a line of JSON for each finding."""
    os.nice(19)
    # The trials before such an ending still count.
    with suppress(InputError, TimeoutError, MemoryError):
        for line in trials(pickle.load(sys.stdin.buffer)):
            print(json.dumps(line), flush=True)
    os._exit(0)
