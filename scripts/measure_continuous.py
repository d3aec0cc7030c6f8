"""Measure the claims of the paper on continuous search, and print them as tables.

Usage: python scripts/measure_continuous.py LIST.tsv OUT_FOLDER [SEEDS]

The list must have the families named below. The same command goes on where it stopped.
"""

import random
import shutil
import subprocess
import sys
import time
from collections import defaultdict
from pathlib import Path
from statistics import mean

from racing import SOLVER, by_instance, files_of, race

from fzn_solver.bench.analysis.uncertainty import total
from fzn_solver.bench.inputs.entry import Entry
from fzn_solver.bench.inputs.lists import read_list
from fzn_solver.bench.streaming import STREAM_SPECS
from fzn_solver.learning import fitting
from fzn_solver.settings import Settings
from fzn_solver.store import classifiers, examples, instances
from fzn_solver.store.database import locate, opened

WITH_LEARNING = ("nsp", "solbat", "wwtpp-real")
SWITCH = ("langford", "wwtpp-real")
PLAIN = [f"{spec} --nogoods none" for spec in STREAM_SPECS]
LARGE_STORE = 100_000


def rows_of(listing: Path, family: str = "") -> list[Entry]:
    return [entry for entry in read_list(listing) if family in ("", entry.model.parent.name)]


def replay(
    title: str, rows: list[Entry], out: Path, solvers: list[str], options: list[str]
) -> None:
    results = race(rows, out, solvers, *options, "--time-limit", "5s", "--no-check")
    # By label, family and instance: whether each seed solved it.
    solved: dict[str, dict[str, dict[str, list[bool]]]] = defaultdict(lambda: defaultdict(dict))
    for label, runs in results.items():
        for name, seeds in by_instance(runs).items():
            family = solved[label][name.partition("/")[0]]
            family[name] = [run.has_solution or run.has_proof for run in seeds]
    labels = [solver.partition("=")[0] for solver in solvers]
    print(f"\n| {title} | Instances |", " | ".join(labels), "|")
    for name, members in solved[labels[0]].items():
        counts = (f"{sum(map(mean, solved[label][name].values())):g}" for label in labels)
        print(f"| {name} | {len(members)} |", " | ".join(counts), "|")
    first, *rivals = (
        [mean(seeds) for family in solved[label].values() for seeds in family.values()]
        for label in labels
    )
    for label, rival in zip(labels[1:], rivals, strict=True):
        gains = [own - other for own, other in zip(first, rival, strict=True)]
        print(f"{labels[0]} less {label}: {total(gains)}", flush=True)


def grow_store(sources: list[Path], folder: Path) -> None:
    """Real examples, repeated with their features shaken by 10%."""
    real = []
    for source in sources:
        with opened(locate(str(source))) as database:
            real += [each.trial for each in examples.latest(database, LARGE_STORE)]
    rng = random.Random(0)
    shutil.rmtree(folder, ignore_errors=True)
    with opened(locate(str(folder))) as database:
        for number in range(LARGE_STORE // 1000):
            instances.enqueue(database, str(number).encode(), Settings(nogoods="none"))
            instance = instances.load(database, instances.waiting(database)[0])
            assert instance
            trials = [
                trial._replace(
                    checkpoint=place, features=[x * rng.uniform(0.9, 1.1) for x in trial.features]
                )
                for place, trial in enumerate(rng.choices(real, k=1000))
            ]
            examples.add(database, instance, trials, True)


def timed(*words: object) -> tuple[float, str]:
    started = time.monotonic()
    output = subprocess.run([*SOLVER, *map(str, words)], capture_output=True, text=True, check=True)
    return time.monotonic() - started, output.stdout


def costs(listing: Path, stores: list[Path], folder: Path) -> None:
    grow_store(stores, folder)
    print(f"\nRefitting and validating: {timed('learn', '--store', folder)[0]:.1f} s")
    with opened(locate(str(folder))) as database:
        classifier = classifiers.load(database)
        assert classifier
        # It still costs as much to ask, but leaves the search to dom_wdeg.
        classifiers.save(database, classifier._replace(intercept=-1e9))
    plain = ["--heuristic", "dom_wdeg", "--restart-scale", "1000", "--restart-base", "1.5"]
    pair = [[*flags, "--nogoods=none"] for flags in (plain, ["--continuous", "--store", folder])]
    flat = folder / "instance.fzn"
    for family in WITH_LEARNING:
        rows = rows_of(listing, family)
        files = files_of(rows[0] if family != "solbat" else rows[-1])
        flatten = ["minizinc", "--solver", "fzn-solver", "-c", "--no-output-ozn", "--fzn", flat]
        subprocess.run([*flatten, *files], capture_output=True, check=True)
        statistics = timed(*pair[0], "-t", 5000, "-s", flat)[1]
        failures = statistics.partition("failures=")[2].split()[0]
        for limit, repeats in (("0", 5), (failures, 5)):
            times = [
                [timed(*f, "--fail-limit", limit, flat)[0] for f in pair] for _ in range(repeats)
            ]
            without, with_store = map(min, zip(*times, strict=True))
            print(f"{files[-1].name}, {limit} failures: {with_store:.3f} s against {without:.3f} s")


def main() -> None:
    if len(sys.argv) not in (3, 4):
        sys.exit(__doc__)
    listing, out = Path(sys.argv[1]), Path(sys.argv[2])
    seeds = ["--seeds", [*sys.argv[3:], "1"][0]]
    by_family = ["--stream", "families", *seeds]
    replay("--nogoods none", rows_of(listing), out / "none", PLAIN, by_family)
    stores = sorted((out / "none" / "stores").iterdir())
    for store in stores:
        with opened(locate(str(store))) as database:
            sample = examples.sample(database, LARGE_STORE)
        if len({each.digest for each in sample}) > 1:
            accuracy, majority = fitting.cross_validate(sample)
            print(
                f"{store.name}: {len(sample)} examples, {accuracy:.0%} right, {majority:.0%} alike"
            )
    rows = [row for family in WITH_LEARNING for row in rows_of(listing, family)]
    replay("Clause learning", rows, out / "conflict", list(STREAM_SPECS), by_family)
    rows = [row for family in SWITCH for row in rows_of(listing, family)]
    solvers = [PLAIN[0], PLAIN[0].replace("continuous=", "frozen=")]
    chain = ["--stream", "chain", "--freeze", "frozen", *seeds]
    replay("Switching", rows, out / "switch", solvers, chain)
    costs(listing, stores, out / "large")


if __name__ == "__main__":
    main()
