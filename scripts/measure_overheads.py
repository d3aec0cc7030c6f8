"""Measure the fixed costs: start-up, each node of a plain search, and reading and posting a file.

Usage: python scripts/measure_overheads.py [FILE.fzn ...]

Gecode must understand each file, so flatten it with `minizinc -c --solver gecode -G std`.
"""

import os
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

from racing import SOLVER

MODELS = Path(__file__).parents[1] / "models"


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def cost_of(command: list[str]) -> Cost:
    started = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    seconds = time.perf_counter() - started
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        sys.exit(f"failed: {' '.join(command)}")
    return Cost(seconds, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10))


def best_costs(ours: list[str], theirs: list[str], runs: int) -> tuple[Cost, Cost]:
    """The commands take turns, so that a busy moment hits both."""
    pairs = [(cost_of(ours), cost_of(theirs)) for _ in range(runs)]
    return min(pair[0] for pair in pairs), min(pair[1] for pair in pairs)


def report(what: str, ours: float, rival: str, theirs: float) -> None:
    print(f"{what}: {ours:.3f} against {theirs:.3f} for {rival}, ratio {ours / theirs:.2f}")


def failures_of(command: list[str]) -> int:
    output = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    return int(re.findall(r"failures=(\d+)", output)[-1])


def measure_queens(path: str) -> None:
    flatten = ["minizinc", "-c", "--solver", "gecode", "-G", "std", "--no-output-ozn", "--fzn"]
    subprocess.run([*flatten, path, MODELS / "queens.mzn", MODELS / "queens.dzn"], check=True)
    commands = [*SOLVER, "--nogoods", "none", "-a", "-s", path], ["fzn-gecode", "-a", "-s", path]
    print("12 queens, failures: {} against {} for Gecode".format(*map(failures_of, commands)))
    ours, gecode = best_costs(*commands, runs=5)
    report("12 queens, seconds", ours.seconds, "Gecode", gecode.seconds)


def main() -> None:
    with tempfile.TemporaryDirectory() as directory:
        measure_queens(os.path.join(directory, "queens.fzn"))
        tiny = Path(directory, "tiny.fzn")
        tiny.write_text("var 1..3: x :: output_var;\nsolve satisfy;\n")
        ours, bare = best_costs([*SOLVER, str(tiny)], [sys.executable, "-c", "pass"], runs=20)
    report("one variable, seconds", ours.seconds, "python -c pass", bare.seconds)
    for path in sys.argv[1:]:
        ours, gecode = best_costs(
            [*SOLVER, "--node-limit", "1", path], ["fzn-gecode", "-node", "1", path], runs=3
        )
        report(f"{path}, seconds", ours.seconds, "Gecode", gecode.seconds)
        report(f"{path}, peak MB", ours.megabytes, "Gecode", gecode.megabytes)


if __name__ == "__main__":
    main()
