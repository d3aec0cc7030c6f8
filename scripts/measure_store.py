"""Measure what a store of 100,000 examples costs a solve, and a refit.

Usage: python scripts/measure_store.py LIST.tsv RESULTS

RESULTS is the folder of a `bench --stream` without clause learning, whose examples are repeated.
The list must have the families named below.
"""

import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from racing import SOLVER, files_of

from fzn_solver.bench.inputs.entry import Entry
from fzn_solver.bench.inputs.lists import read_list
from fzn_solver.learned.continuous.store import classifiers, examples, instances
from fzn_solver.learned.continuous.store.database import locate, opened
from fzn_solver.options.settings import Settings

FAMILIES = ("nsp", "solbat", "wwtpp-real")
LARGE_STORE = 100_000


def rows_of(listing: Path, family: str) -> list[Entry]:
    return [entry for entry in read_list(listing) if entry.model.parent.name == family]


def grow_store(sources: list[Path], folder: Path) -> None:
    """Real examples, repeated with their features shaken by 10%."""
    real = []
    for source in sources:
        with opened(locate(str(source))) as database:
            real += [each.trial for each in examples.latest(database, LARGE_STORE)]
    rng = random.Random(0)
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
    pair = [
        [*flags, "--nogoods=none"]
        for flags in (plain, ["--continuous", "--as-published", "--store", folder])
    ]
    flat = folder / "instance.fzn"
    for family in FAMILIES:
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
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    stores = sorted(Path(sys.argv[2]).glob("stores/*"))
    if not stores:
        sys.exit(f"{sys.argv[2]} has no stores")
    with tempfile.TemporaryDirectory() as folder:
        costs(Path(sys.argv[1]), stores, Path(folder))


if __name__ == "__main__":
    main()
