"""What the measuring scripts share: running `fzn-solver bench`, and reading its results."""

import csv
import subprocess
import sys
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path

from fzn_solver.bench.inputs.entry import Entry
from fzn_solver.bench.journal import open_journal
from fzn_solver.bench.records import Run

SOLVER = [sys.executable, "-m", "fzn_solver"]


def files_of(entry: Entry) -> list[Path]:
    return [entry.model, entry.data] if entry.data else [entry.model]


def write_list(entries: Iterable[Entry], folder: Path) -> Path:
    folder.mkdir(parents=True, exist_ok=True)
    with (folder / "list.tsv").open("w", newline="") as file:
        writer = csv.writer(file, delimiter="\t")
        writer.writerow(["model", "data", "known", "best", "half"])
        for each in entries:
            data = each.data and each.data.absolute()
            writer.writerow([each.model.absolute(), data, each.known, each.best, each.half])
    return folder / "list.tsv"


def race(
    entries: Iterable[Entry], out: Path, solvers: Iterable[str], *options: str
) -> dict[str, list[Run]]:
    """Two runs at a time. By label, in the order of the instances' names and then of the seeds."""
    listing = write_list(entries, out)
    command = [*SOLVER, "bench", str(listing), "--out", str(out), "--jobs", "2", *options]
    if subprocess.run([*command, *(f"--solver={s}" for s in solvers)], stdout=2).returncode:
        sys.exit(f"bench failed: see {out}")
    runs = defaultdict(list)
    with open_journal(out) as journal:
        for key, run in sorted(journal.runs.items()):
            runs[key.label].append(run)
    return runs
