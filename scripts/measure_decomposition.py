"""Compare search with and without a tree decomposition, by work, on generated trees of clusters.

Usage: python scripts/measure_decomposition.py free|restart|conflict FOLDER [FILE.fzn ...]

`free` compares `-f` with `-f --free-without clusters`. The others compare `--decompose` with the
same heuristic alone, under that setting of `--nogoods`. The instances are written to FOLDER.
"""

import argparse
import random
import re
import statistics
import subprocess
import sys
from collections.abc import Callable, Iterator
from itertools import combinations, product
from pathlib import Path
from typing import NamedTuple

#: The lines of FlatZinc for one cluster. It may add weighted Booleans to the costs.
Filler = Callable[[list[str], random.Random, dict[str, int]], Iterator[str]]


def clashes(density: float) -> Filler:
    """Weighted colouring: a pair of equal colours has a cost."""

    def fill(xs: list[str], rng: random.Random, costs: dict[str, int]) -> Iterator[str]:
        for x, y in combinations(xs, 2):
            if rng.random() < density:
                name = f"c{len(costs)}"
                costs[name] = rng.randint(1, 20)
                yield f"var bool: is_{name} :: var_is_introduced;"
                yield f"var 0..1: {name} :: var_is_introduced;"
                yield f"constraint int_eq_reif({x}, {y}, is_{name});"
                yield f"constraint bool2int(is_{name}, {name});"

    return fill


def clauses(by_variable: float) -> Filler:
    """Random 3-SAT, as sums over variables of two values."""

    def fill(xs: list[str], rng: random.Random, _: dict[str, int]) -> Iterator[str]:
        for _clause in range(round(by_variable * len(xs))):
            signs, scope = rng.choices([-1, 1], k=3), ", ".join(rng.sample(xs, 3))
            most = sum(max(sign, 2 * sign) for sign in signs)
            yield f"constraint int_lin_le({signs}, [{scope}], {most - 1});"

    return fill


def differences(by_variable: float) -> Filler:
    """Graph colouring."""

    def fill(xs: list[str], rng: random.Random, _: dict[str, int]) -> Iterator[str]:
        for x, y in rng.sample(list(combinations(xs, 2)), round(by_variable * len(xs))):
            yield f"constraint int_ne({x}, {y});"

    return fill


class Family(NamedTuple):
    fill: Filler
    values: int
    clusters: int
    size: int
    shared: int
    #: 1 makes a chain.
    children: int = 1


FAMILIES = {
    "cost chain": Family(clashes(1), 3, 16, 10, 2),
    "long cost chain": Family(clashes(1), 3, 60, 8, 2),
    "cost tree": Family(clashes(1), 3, 21, 9, 3, children=4),
    "sparse cost tree": Family(clashes(0.5), 3, 15, 13, 2, children=2),
    "cost components": Family(clashes(1), 3, 30, 10, 0),
    "clause chain": Family(clauses(4.0), 2, 12, 100, 5),
    "clause tree": Family(clauses(4.0), 2, 15, 110, 14, children=2),
    "clause components": Family(clauses(3.9), 2, 16, 120, 0),
    "colouring tree": Family(differences(3.9), 4, 13, 90, 4, children=3),
}


def flatzinc(family: Family, seed: int) -> str:
    rng, costs = random.Random(seed), dict[str, int]()
    names: list[str] = []
    clusters: list[list[str]] = []
    lines: list[str] = []
    for c in range(family.clusters):
        parent = clusters[(c - 1) // family.children][family.shared :] if c else []
        shared = rng.sample(parent, family.shared) if c else []
        own = [f"x{len(names) + i}" for i in range(family.size - len(shared))]
        names += own
        clusters.append(shared + own)
        lines += family.fill(clusters[-1], rng, costs)
    lines += [f"var 1..{family.values}: {name} :: output_var;" for name in names]
    if costs:
        lines.append(f"var 0..{sum(costs.values())}: total;")
        terms = ", ".join([*costs, "total"])
        lines.append(f"constraint int_lin_eq({[*costs.values(), -1]}, [{terms}], 0);")
    lines.sort(key=lambda line: line.startswith("constraint"))
    return "\n".join([*lines, "solve minimize total;\n" if costs else "solve satisfy;\n"])


class Result(NamedTuple):
    #: The optimum, "sat" or "unsat"; None if it stayed open.
    answer: str | None
    failures: int
    work: float


def solve(path: Path, flags: list[str], work: float) -> Result:
    command = [sys.executable, "-m", "fzn_solver", "-s", f"--work-limit={work}", *flags, str(path)]
    output = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    found = dict(re.findall(r"mzn-stat: (\w+)=(.*)", output))
    answer = None
    if "=====UNSATISFIABLE" in output:
        answer = "unsat"
    elif "objective" in found:
        answer = found["objective"] if "==========" in output else None
    elif "----------" in output:
        answer = "sat"
    return Result(answer, int(found["failures"]), float(found["work"]))


def row(name: str, pairs: list[list[Result]]) -> str:
    sides = list(zip(*pairs, strict=True))
    closed = [sum(each.answer is not None for each in side) for side in sides]
    failures = [statistics.geometric_mean(each.failures + 1 for each in side) for side in sides]
    work = [statistics.geometric_mean(each.work + 1e-6 for each in side) for side in sides]
    cells = [len(pairs), *closed, *(f"{x:,.0f}" for x in failures), *(f"{x:.2f}" for x in work)]
    return f"| {name} | {' | '.join(map(str, cells))} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("search", choices=["free", "restart", "conflict"])
    parser.add_argument("folder", type=Path)
    parser.add_argument("files", type=Path, nargs="*")
    parser.add_argument("--heuristic", default="chs")
    parser.add_argument("--instances", type=int, default=3, help="of each family")
    parser.add_argument("--work", type=float, default=3)
    options = parser.parse_args()
    plain = ["--heuristic", options.heuristic, "--nogoods", options.search]
    sides = [plain, [*plain, "--decompose"]]
    if options.search == "free":
        sides = [["-f", "--free-without", "clusters"], ["-f"]]

    options.folder.mkdir(parents=True, exist_ok=True)
    groups: dict[str, list[Path]] = {}
    for (name, family), seed in product(FAMILIES.items(), range(options.instances)):
        path = options.folder / f"{name.replace(' ', '-')}-{seed}.fzn"
        path.write_text(flatzinc(family, seed))
        groups.setdefault(name, []).append(path)
    groups |= {path.stem: [path] for path in options.files}

    columns = " | ".join(f"{name} without | with" for name in ("Closed", "Failures", "Work"))
    print(f"| Family | Instances | {columns} |")
    everything = []
    for name, paths in groups.items():
        pairs = [[solve(path, flags, options.work) for flags in sides] for path in paths]
        if any(len({each.answer for each in pair} - {None}) > 1 for pair in pairs):
            sys.exit(f"the answers differ in {name}: {pairs}")
        print(row(name, pairs), flush=True)
        everything += pairs
    print(row("All", everything))
    if both := [pair for pair in everything if all(each.answer for each in pair)]:
        print(row("Closed by both", both))


if __name__ == "__main__":
    main()
