"""Compare conflicts per second with Chuffed's, on the same FlatZinc and the model's own search.

Usage: python scripts/measure_conflict_rate.py LIST.tsv FZN_CHUFFED FOLDER [--seconds 3]

Each instance is flattened with the standard library alone, into FOLDER, where a later run finds it.
"""

import argparse
import re
import statistics
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

from racing import SOLVER, files_of

from fzn_solver.bench.inputs.entry import Entry
from fzn_solver.bench.inputs.lists import read_list

#: A shorter search gives no rate worth the name.
LEAST_CONFLICTS, LEAST_SECONDS = 200, 0.05
PATIENCE_SECONDS = 15


class Rates(NamedTuple):
    ours: float
    chuffed: float


def output_of(command: list[str], seconds: float) -> str:
    try:
        return subprocess.run(command, capture_output=True, text=True, timeout=seconds).stdout
    except subprocess.TimeoutExpired:
        return ""


def flatten(entry: Entry, path: Path) -> None:
    """An instance that takes too long leaves an empty file, and is not tried again."""
    if not path.exists():
        # Neither solver has set variables.
        command = ["minizinc", "-c", "--solver", "gecode", "-G", "std", "--no-output-ozn"]
        files = [str(file) for file in (*files_of(entry), path.parent / "booleans.mzn")]
        output_of([*command, "--fzn", str(path), *files], PATIENCE_SECONDS)
        path.touch()


def rate(command: list[str], seconds: float) -> float | None:
    output = output_of(command, seconds + PATIENCE_SECONDS)
    found = dict(re.findall(r"%%%mzn-stat: (failures|solveTime)=([\d.]+)", output))
    conflicts, spent = float(found.get("failures", 0)), float(found.get("solveTime", 0))
    return conflicts / spent if conflicts >= LEAST_CONFLICTS and spent >= LEAST_SECONDS else None


def measure(entry: Entry, options: argparse.Namespace) -> Rates | None:
    name = "-".join(file.stem for file in files_of(entry))
    path = options.folder / f"{name}.fzn"
    flatten(entry, path)
    flags = ["-s", "-t", str(round(options.seconds * 1000)), str(path)]
    ours = rate([*SOLVER, *flags], options.seconds)
    if ours is None or (chuffed := rate([options.chuffed, *flags], options.seconds)) is None:
        return None
    print(f"{name}: {ours:.0f} against {chuffed:.0f}, ratio {ours / chuffed:.2f}", flush=True)
    return Rates(ours, chuffed)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("list", type=Path)
    parser.add_argument("chuffed")
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seconds", type=float, default=3)
    options = parser.parse_args()
    options.folder.mkdir(parents=True, exist_ok=True)
    (options.folder / "booleans.mzn").write_text('include "nosets.mzn";\n')
    entries = read_list(options.list)
    with ThreadPoolExecutor(2) as pool:
        measured = list(pool.map(lambda entry: measure(entry, options), entries))
    ratios = [rates.ours / rates.chuffed for rates in measured if rates]
    print(
        f"{len(ratios)} of {len(entries)} instances: geometric mean "
        f"{statistics.geometric_mean(ratios):.2f}, higher on {sum(r > 1 for r in ratios)}"
    )


if __name__ == "__main__":
    main()
