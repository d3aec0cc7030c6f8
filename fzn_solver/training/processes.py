"""Runs a module's `main` in a process of its own, which a signal or a deadline can end."""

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

POLL_SECONDS = 0.05

_START = (
    "import sys; sys.path.insert(0, sys.argv[1]); import fzn_solver; del sys.path[0];"
    "from importlib import import_module; import_module(sys.argv[2]).main()"
)


class Ended(NamedTuple):
    output: bytes
    errors: bytes
    #: 0 too if we killed it.
    status: int
    #: Whether it had its budget.
    is_finished: bool


def run_module(module: str, task: object, deadline: float, stop: threading.Event) -> Ended:
    """The task is pickled to its standard input. The deadline is by `time.time`."""
    root = os.path.dirname(os.path.dirname(os.path.abspath(fzn_solver.__file__)))
    with tempfile.TemporaryFile() as file:
        pickle.dump(task, file)
        file.seek(0)
        process = subprocess.Popen(
            [sys.executable, "-P", "-c", _START, root, module],
            stdin=file,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            # Without a copy it reads the C array, which an import on another thread may move.
            env=os.environ.copy(),
            start_new_session=True,
        )
    while not (stop.is_set() or time.time() >= deadline):
        with suppress(subprocess.TimeoutExpired):
            return Ended(*process.communicate(timeout=POLL_SECONDS), process.returncode, True)
    with suppress(ProcessLookupError):
        os.killpg(process.pid, signal.SIGKILL)
    return Ended(*process.communicate(), 0, False)


def last_words(ended: Ended) -> str:
    lines = ended.errors.decode(errors="replace").strip().splitlines()
    return lines[-1] if lines else f"status {ended.status}"
