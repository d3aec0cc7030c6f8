"""Exploring one instance as a job for a pool: a process to start, watch and read."""

import json
import threading
import time
from typing import NamedTuple

from fzn_solver.learned.continuous.store.examples import Trial
from fzn_solver.training.copies import OVERRUN_SIGNAL
from fzn_solver.training.explorer import OVERRUN, Task
from fzn_solver.training.processes import last_words, run_module

UNSOLVED = "nothing solved it within the budget"


class Findings(NamedTuple):
    instance: int
    trials: list[Trial]
    #: False if it was cut short from outside, and is worth going on with.
    is_finished: bool
    #: Why there are no trials, or what went wrong.
    remark: str = ""
    has_crashed: bool = False


class Exploration(NamedTuple):
    task: Task
    #: By `time.time`, which the machines of a cluster share.
    deadline: float

    def perform(self, stop: threading.Event) -> Findings:
        number = self.task.instance.id
        if time.time() >= self.deadline:
            return Findings(number, [], False)
        ended = run_module("fzn_solver.training.explorer", self.task, self.deadline, stop)
        output, _, status, is_finished = ended
        lines = [json.loads(line) for line in output.split(b"\n")[:-1]]
        trials = [Trial(*line["trial"]) for line in lines if "trial" in line]
        remark = next((line["unusable"] for line in lines if "unusable" in line), "")
        if not (self.task.tried or any(line.get("answered") for line in lines)):
            trials, remark = [], remark or (UNSOLVED if is_finished else "")
        if status == -OVERRUN_SIGNAL:
            return Findings(number, trials, True, OVERRUN)
        if status:
            return Findings(number, trials, True, last_words(ended), True)
        return Findings(number, trials, is_finished, remark)
