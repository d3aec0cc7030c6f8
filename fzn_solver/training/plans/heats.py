"""A race as a job for a pool: a process to start, watch and read."""

import json
import threading
import time
from collections import defaultdict
from typing import NamedTuple

from fzn_solver.learned.continuous.changes import Changes
from fzn_solver.training.copies import OVERRUN_SIGNAL
from fzn_solver.training.plans.costs import Outcome, costs
from fzn_solver.training.plans.racer import Race
from fzn_solver.training.processes import last_words, run_module


class Standings(NamedTuple):
    heat: int
    #: For each case that was reached, the cost of each plan that was tried.
    costs: list[dict[Changes, float]]
    #: For each of those, whether the cost is the work to close.
    are_closed: list[bool]
    #: False if it was cut short from outside.
    is_finished: bool
    crash: str = ""


class Heat(NamedTuple):
    number: int
    race: Race
    #: By `time.time`, which the machines of a cluster share.
    deadline: float

    def perform(self, stop: threading.Event) -> Standings:
        if time.time() >= self.deadline:
            return Standings(self.number, [], [], False)
        ended = run_module("fzn_solver.training.plans.racer", self.race, self.deadline, stop)
        bests: dict[int, int | None] = {}
        outcomes: dict[int, dict[Changes, Outcome]] = defaultdict(dict)
        for line in map(json.loads, ended.output.split(b"\n")[:-1]):
            if "best" in line:
                bests[line["case"]] = line["best"]
            else:
                outcomes[line["case"]][self.race.plans[line["plan"]]] = Outcome(*line["outcome"])
        return Standings(
            self.number,
            [costs(each, bests[case]) for case, each in outcomes.items()],
            [any(one.is_closed for one in each.values()) for each in outcomes.values()],
            ended.is_finished,
            "" if ended.status in (0, -OVERRUN_SIGNAL) else last_words(ended),
        )
