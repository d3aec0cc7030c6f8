"""Running the solver and MiniZinc as processes, and reading what they print."""

import json
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
SOLVER_COMMAND = [sys.executable, "-m", "fzn_solver"]
#: Ends a run that hangs, long after any sound one would have finished.
TIMEOUT_SECONDS = 60

SEPARATOR = "----------"
COMPLETE = "=========="
UNSATISFIABLE = "=====UNSATISFIABLE====="
UNKNOWN = "=====UNKNOWN====="


@dataclass
class Run:
    returncode: int
    stdout: str
    stderr: str
    seconds: float = 0.0

    @property
    def solutions(self):
        """A dict by name for each solution. Arrays are flat lists; other non-numbers stay text."""
        blocks = self.stdout.split(f"{SEPARATOR}\n")[:-1]
        return [dict(_assignments(block)) for block in blocks]

    @property
    def status(self):
        """The closing marker line, or None if there is none."""
        markers = [line for line in self.stdout.splitlines() if line.startswith("=====")]
        assert len(markers) <= 1, markers
        return markers[0] if markers else None

    @property
    def statistics(self):
        prefix = "%%%mzn-stat: "
        lines = (line for line in self.stdout.splitlines() if line.startswith(prefix))
        pairs = (line.removeprefix(prefix).split("=", 1) for line in lines)
        return {name: _value(text) for name, text in pairs}

    def values(self, name):
        """The value of one output in each solution."""
        return [solution[name] for solution in self.solutions]


def run_command(command, env=None):
    started = time.monotonic()
    done = subprocess.run(
        [str(word) for word in command],
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        env=env,
        timeout=TIMEOUT_SECONDS,
    )
    return Run(done.returncode, done.stdout, done.stderr, time.monotonic() - started)


def _assignments(block):
    lines = [line for line in block.splitlines() if not line.startswith("%")]
    for statement in " ".join(lines).split(";"):
        name, equals, text = statement.partition("=")
        if equals:
            yield name.strip(), _value(text.strip())


def _value(text):
    if text.startswith("array"):
        text = text[text.index("[") : text.rindex("]") + 1]
    try:
        return json.loads(text)
    except json.JSONDecodeError:
        return text
