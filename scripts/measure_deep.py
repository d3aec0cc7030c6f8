"""Measure deep heuristics against their shallow bases, and print the tables.

Usage: python scripts/measure_deep.py LIST.tsv OUT_FOLDER [BASE ...]

Each model is copied with the base in place of its own variable choice. The same command goes on
where it stopped.
"""

import re
import sys
from dataclasses import replace
from pathlib import Path
from statistics import geometric_mean

from racing import race

from fzn_solver.bench.analysis.uncertainty import total
from fzn_solver.bench.inputs.entry import Entry
from fzn_solver.bench.inputs.lists import read_list
from fzn_solver.bench.records import Run

BASES = ("smallest", "anti_first_fail", "max_regret")
SECONDS = 20
PLAIN = "fzn-solver --nogoods none"
SOLVERS = {
    "gecode": "gecode",
    "shallow": "fzn-solver",
    "deep": "fzn-solver --deep BASE",
    "shallow-none": PLAIN,
    "random-none": f"{PLAIN} --deep BASE --deep-random",
    "deep-none": f"{PLAIN} --deep BASE",
}
#: With the first base only.
PAPER = {"paper-none": f"{PLAIN} --deep BASE --deep-labels score --deep-independent"}
COMPARISONS = [
    ("deep", "gecode"),
    ("deep", "shallow"),
    ("deep-none", "shallow-none"),
    ("deep-none", "random-none"),
]

#: By label, in the order of the bases and then of the instances.
Results = dict[str, list[Run]]


def rewritten(entry: Entry, folder: Path, base: str) -> Entry:
    choices = r",\s*\w+\s*,\s*indomain\w*\s*,\s*complete"
    text, count = re.subn(choices, f", {base}, indomain_min, complete", entry.model.read_text())
    if not count or re.search(r"^[^%\n]*\bmaximize\b", text, re.MULTILINE):
        sys.exit(f"{entry.model} must have an int_search, and must not maximise")
    model = folder / entry.model.parent.name / entry.model.name
    model.parent.mkdir(parents=True, exist_ok=True)
    model.write_text(text)
    return replace(entry, model=model)


def bench(listing: Path, out: Path, base: str) -> Results:
    entries = [rewritten(entry, out / f"{base}-models", base) for entry in read_list(listing)]
    templates = SOLVERS | PAPER if base == BASES[0] else SOLVERS
    solvers = [f"{label}={solver.replace('BASE', base)}" for label, solver in templates.items()]
    options = "--time-limit", f"{SECONDS}s", "--check-time-limit", "5s"
    return race(entries, out / base, solvers, *options)


def figure(run: Run, name: str) -> float:
    return float(str(run.statistics.get(name, 0)))


def print_tables(by_base: dict[str, Results]) -> None:
    print("| Closed |", " | ".join(by_base), "|")
    for label in SOLVERS | PAPER:
        counts = [
            str(sum(run.has_proof for run in each[label])) if label in each else ""
            for each in by_base.values()
        ]
        print(f"| {label} |", " | ".join(counts), "|")
    for label, rival in COMPARISONS:
        # An instance is one unit, however many bases ran on it.
        gains = [
            [own.has_proof - other.has_proof for own, other in zip(r[label], r[rival], strict=True)]
            for r in by_base.values()
        ]
        print(f"{label} less {rival}:", total([sum(each) for each in zip(*gains, strict=True)]))
    for base, results in by_base.items():
        for deep, shallow in (("deep", "shallow"), ("deep-none", "shallow-none")):
            overheads = [
                figure(r, "deepProbeTime") + figure(r, "deepFitTime") for r in results[deep]
            ]
            ratios = [
                figure(own, "nodes") / figure(other, "nodes")
                for own, other in zip(results[deep], results[shallow], strict=True)
                if not own.has_proof and not other.has_proof
            ]
            nodes = f"{geometric_mean(ratios):.2f}, least {min(ratios):.2f}" if ratios else "none"
            print(
                f"{base}, {deep}: probing and fitting at most {max(overheads) / SECONDS:.0%};"
                f" nodes over the shallow one's, on {len(ratios)} that both leave open: {nodes}"
            )


def main() -> None:
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    listing, out = Path(sys.argv[1]), Path(sys.argv[2])
    print_tables({base: bench(listing, out, base) for base in sys.argv[3:] or BASES})


if __name__ == "__main__":
    main()
