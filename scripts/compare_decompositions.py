"""Race each native global against MiniZinc's decomposition, with and without learning.

Usage: python scripts/compare_decompositions.py LIST.tsv OUT_FOLDER TIME_LIMIT [GLOBAL ...]

Each global runs on the instances of the list that use it, with the model's own search.
"""

import csv
import json
import shutil
import subprocess
import sys
from collections import Counter
from pathlib import Path

from fzn_solver.cli.configuration import data_directory, solver_configuration

#: The files of our library that make each global native, and a word of its FlatZinc name.
GLOBALS = {
    "all_different": ("fzn_all_different_int.mzn", "fzn_all_different"),
    "alldifferent_except": ("fzn_alldifferent_except.mzn", "_except"),
    "inverse": ("fzn_inverse.mzn", "_inverse"),
    "table": ("fzn_table_*", "_table"),
    "regular": ("fzn_regular*", "_regular"),
    "cumulative": ("fzn_cumulative*", "_cumulative"),
    "disjunctive": ("fzn_disjunctive*", "_disjunctive"),
    "diffn": ("fzn_diffn*", "_diffn"),
    "bin_packing": ("fzn_bin_packing*", "_bin_packing"),
    "circuit": ("fzn_*circuit.mzn", "circuit"),
    "global_cardinality": ("fzn_global_cardinality*", "_cardinality"),
    "count": ("fzn_count_*", "_count_"),
    "nvalue": ("fzn_nvalue.mzn", "_nvalue"),
    "lex": ("fzn_lex_*", "_lex_"),
    "value_precede": ("fzn_*_precede_*", "_precede"),
    "increasing": ("fzn_increasing_*", "_increasing"),
    "maximum": ("redefinitions-2.0.mzn", "array_int_m"),
    "element2d": ("redefinitions-2.5.2.mzn", "element2d"),
}
NOGOODS = ("conflict", "none")
#: Times closer than this ratio are a draw.
MARGIN = 1.25

Row = dict[str, str]


def write_solver(folder: Path, without: str = "") -> Path:
    library = folder / "mznlib"
    shutil.rmtree(library, ignore_errors=True)
    shutil.copytree(data_directory("mznlib"), library, ignore=shutil.ignore_patterns(without))
    path = folder / "solver.msc"
    path.write_text(json.dumps({**json.loads(solver_configuration()), "mznlib": str(library)}))
    return path


def declarations(solver: Path, files: list[str]) -> str:
    command = ["minizinc", "--solver", solver, "-c", "--output-fzn-to-stdout", "--no-output-ozn"]
    flat = subprocess.run([*command, *filter(None, files)], capture_output=True, text=True).stdout
    lines = (line for line in flat.splitlines() if line.startswith("predicate"))
    return " ".join(line.partition("(")[0] for line in lines)


def winner(native: Row, decomposed: Row) -> str:
    def quality(row: Row) -> tuple[int, float]:
        sign = 1 if row["goal"] == "max" else -1
        return int(row["closed"]), sign * float(row["objective"] or sign * float("-inf"))

    if quality(native) != quality(decomposed):
        return "native" if quality(native) > quality(decomposed) else "decomposition"
    ratio = float(native["wall_seconds"]) / float(decomposed["wall_seconds"])
    if native["closed"] == "0" or 1 / MARGIN < ratio < MARGIN:
        return "draw"
    return "native" if ratio < 1 else "decomposition"


def race(name: str, instances: list[list[str]], native: Path, out: Path, limit: str) -> None:
    folder = out / name
    solvers = {"native": native, "decomposed": write_solver(folder, GLOBALS[name][0])}
    with (folder / "list.tsv").open("w", newline="") as file:
        csv.writer(file, delimiter="\t").writerows([["model", "data"], *instances])
    command = [sys.executable, "-m", "fzn_solver", "bench", folder / "list.tsv", "--no-check"]
    for nogoods in NOGOODS:
        for label, solver in solvers.items():
            command += ["--solver", f"{label}-{nogoods}='{solver}' --nogoods {nogoods}"]
    command += ["--out", folder / "results", "--time-limit", limit, "--jobs", "2"]
    done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode:
        sys.exit(done.stdout + done.stderr)
    with (folder / "results" / "results.csv").open(encoding="utf-8-sig") as file:
        rows = {(row["instance"], row["solver"]): row for row in csv.DictReader(file)}
    for nogoods in NOGOODS:
        winners = {
            instance: winner(row, rows[instance, f"decomposed-{nogoods}"])
            for (instance, label), row in rows.items()
            if label == f"native-{nogoods}"
        }
        losses = [instance for instance, side in winners.items() if side == "decomposition"]
        print(f"{name}, {nogoods}: {dict(Counter(winners.values()))}", *losses, flush=True)


def main() -> None:
    if len(sys.argv) < 4:
        sys.exit(__doc__)
    listing, out = Path(sys.argv[1]).absolute(), Path(sys.argv[2]).absolute()
    native = write_solver(out / "native")
    with listing.open() as file:
        instances = [
            [row[column] and str(listing.parent / row[column]) for column in ("model", "data")]
            for row in csv.DictReader(file, delimiter="\t")
        ]
    declared = [declarations(native, files) for files in instances]
    for name in sys.argv[4:] or GLOBALS:
        pairs = zip(instances, declared, strict=True)
        if users := [files for files, names in pairs if GLOBALS[name][1] in names]:
            race(name, users, native, out, sys.argv[3])


if __name__ == "__main__":
    main()
