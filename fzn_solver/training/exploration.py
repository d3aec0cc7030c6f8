"""Exploring one instance as a job for a pool: a process to start, watch and read."""

import json
import os
import pickle
import signal
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import suppress
from typing import NamedTuple

import fzn_solver
from fzn_solver.learned.continuous.store.examples import Trial
from fzn_solver.training.copies import OVERRUN_SIGNAL
from fzn_solver.training.explorer import OVERRUN, Task

POLL_SECONDS = 0.05
UNSOLVED = "nothing solved it within the budget"

_START = (
    "import sys; sys.path.insert(0, sys.argv[1]); import fzn_solver; del sys.path[0];"
    "from fzn_solver.training.explorer import main; main()"
)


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
        output, errors, status, is_finished = self._run(stop)
        lines = [json.loads(line) for line in output.split(b"\n")[:-1]]
        trials = [Trial(*line["trial"]) for line in lines if "trial" in line]
        remark = next((line["unusable"] for line in lines if "unusable" in line), "")
        if not (self.task.tried or any(line.get("answered") for line in lines)):
            trials, remark = [], remark or (UNSOLVED if is_finished else "")
        if status == -OVERRUN_SIGNAL:
            return Findings(number, trials, True, OVERRUN)
        if status:
            last_words = errors.decode(errors="replace").strip().splitlines()[-1:]
            return Findings(number, trials, True, "".join(last_words) or f"status {status}", True)
        return Findings(number, trials, is_finished, remark)

    def _run(self, stop: threading.Event) -> tuple[bytes, bytes, int, bool]:
        """Gives what it printed, its status unless we killed it, and whether it had its budget."""
        root = os.path.dirname(os.path.dirname(os.path.abspath(fzn_solver.__file__)))
        with tempfile.TemporaryFile() as task:
            pickle.dump(self.task, task)
            task.seek(0)
            process = subprocess.Popen(
                [sys.executable, "-P", "-c", _START, root],
                stdin=task,
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
                # Without a copy it reads the C array, which an import on another thread may move.
                env=os.environ.copy(),
                start_new_session=True,
            )
        while not (stop.is_set() or time.time() >= self.deadline):
            with suppress(subprocess.TimeoutExpired):
                return *process.communicate(timeout=POLL_SECONDS), process.returncode, True
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        return *process.communicate(), 0, False
