"""Measure the claims of the three papers on adaptive search, and print them as tables.

Usage: python scripts/measure_adaptive.py LIST.tsv OUT_FOLDER [SEEDS]

The same command goes on where it stopped, and one with more seeds adds only those.
"""

import sys
from pathlib import Path
from statistics import mean, median

from racing import by_instance, race

from fzn_solver.bench.analysis.uncertainty import Estimate, ratio_of_sums, total
from fzn_solver.bench.inputs.lists import read_list
from fzn_solver.bench.records import Run
from fzn_solver.methods import PAPER_POOL

COMPARED = {
    "chs": "--heuristic chs",
    "dom_wdeg": "--heuristic dom_wdeg",
    "dom": "--heuristic dom",
    "chs+moss": "--heuristic chs --perturb moss",
    "dom+moss": "--heuristic dom --perturb moss",
    "ast": "--bandit ast",
    "uniform": "--bandit uniform",
}
ONE_SEED = "lex dom_ddeg wdeg cacd chb activity impact frba random vsids"
NOGOODS = ("restart", "conflict")

#: By label, then instance: one run for each seed.
Results = dict[str, dict[str, list[Run]]]


def bench(listing: str, folder: Path, nogoods: str, flags: dict[str, str], seeds: str) -> Results:
    solvers = [f"{label}=fzn-solver --nogoods {nogoods} {own}" for label, own in flags.items()]
    options = "--time-limit", "10s", "--seeds", seeds, "--no-check"
    runs = race(read_list(Path(listing)), folder, solvers, *options)
    return {label: by_instance(own) for label, own in runs.items()}


def closed(results: Results, label: str) -> list[float]:
    """For each satisfaction instance, the share of the seeds that closed it."""
    instances = results[label].values()
    return [mean(run.has_solution or run.has_proof for run in runs) for runs in instances]


def steering(results: Results, label: str) -> float:
    shares = [
        [
            float(str(run.statistics["steeringTime"])) / float(str(run.statistics["solveTime"]))
            for run in runs
            if run.statistics.get("nodes")
        ]
        for runs in results[label].values()
    ]
    return median(mean(by_seed) for by_seed in shares if by_seed)


def shown(estimate: Estimate | None, style: str) -> str:
    assert estimate and estimate.interval, "too few instances for an interval"
    low, high = estimate.interval
    return f"{estimate.value:{style}} [{low:{style}}, {high:{style}}]"


def claims(results: Results) -> dict[str, str]:
    def gain(label: str, rival: str) -> str:
        pairs = zip(closed(results, label), closed(results, rival), strict=True)
        return shown(total([own - other for own, other in pairs]), "+z.1f")

    best = max(PAPER_POOL, key=lambda name: sum(closed(results, name)))
    virtual = [max(each) for each in zip(*(closed(results, n) for n in PAPER_POOL), strict=True)]
    share = shown(ratio_of_sums(closed(results, "ast"), virtual), ".0%")
    return {
        "chs against dom_wdeg": gain("chs", "dom_wdeg"),
        "dom+moss against dom": gain("dom+moss", "dom"),
        "chs+moss against chs": gain("chs+moss", "chs"),
        "ast against the pool's best": f"{gain('ast', best)} ({best})",
        "ast against uniform": gain("ast", "uniform"),
        "ast as a share of the virtual best": f"{share} of {sum(virtual):.1f}",
    }


def main() -> None:
    if len(sys.argv) not in (3, 4):
        sys.exit(__doc__)
    listing, out, seeds = sys.argv[1], Path(sys.argv[2]), [*sys.argv[3:], "3"][0]
    others = {name: f"--heuristic {name}" for name in ONE_SEED.split()}
    settings = [
        bench(listing, out / nogoods, nogoods, COMPARED, seeds)
        | bench(listing, out / f"{nogoods}-others", nogoods, others, "1")
        for nogoods in NOGOODS
    ]
    print("| Claim |", " | ".join(NOGOODS), "|")
    for rows in zip(*(claims(results).items() for results in settings), strict=True):
        print("|", rows[0][0], "|", " | ".join(figure for _, figure in rows), "|")
    print("\n| Search |", " | ".join(f"Closed, {name} | Steering" for name in NOGOODS), "|")
    for label in [*COMPARED, *others]:
        cells = (f"{sum(closed(r, label)):.1f} | {steering(r, label):.0%}" for r in settings)
        print(f"| `{label}` |", " | ".join(cells), "|")


if __name__ == "__main__":
    main()
