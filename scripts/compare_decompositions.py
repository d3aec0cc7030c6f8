"""Race each native global against MiniZinc's decomposition, with and without learning.

Usage: python scripts/compare_decompositions.py LIST.tsv OUT_FOLDER TIME_LIMIT [GLOBAL ...]

Each global runs on the instances of the list that use it, with the model's own search.
"""

import json
import shutil
import subprocess
import sys
from collections import Counter
from pathlib import Path

from racing import files_of, race

from fzn_solver.bench.inputs.entry import Entry
from fzn_solver.bench.inputs.lists import read_list
from fzn_solver.bench.records import Goal, Run
from fzn_solver.cli.configuration import configuration_text, data_directory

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


def write_solver(folder: Path, without: str = "") -> Path:
    library = folder / "mznlib"
    shutil.rmtree(library, ignore_errors=True)
    shutil.copytree(data_directory("mznlib"), library, ignore=shutil.ignore_patterns(without))
    path = folder / "solver.msc"
    fields = json.loads(configuration_text(wants_json=False))
    path.write_text(json.dumps(fields | {"mznlib": str(library)}, ensure_ascii=False), "utf-8")
    return path


def declarations(solver: Path, entry: Entry) -> str:
    command = ["minizinc", "--solver", solver, "-c", "--output-fzn-to-stdout", "--no-output-ozn"]
    flat = subprocess.run([*command, *files_of(entry)], capture_output=True, text=True).stdout
    lines = (line for line in flat.splitlines() if line.startswith("predicate"))
    return " ".join(line.partition("(")[0] for line in lines)


def winner(native: Run, decomposed: Run) -> str:
    def quality(run: Run) -> tuple[bool, float]:
        is_closed = run.has_proof or (run.has_solution and run.goal is Goal.SATISFY)
        sign = 1 if run.goal is Goal.MAXIMIZE else -1
        return is_closed, float("-inf") if run.objective is None else sign * run.objective

    if quality(native) != quality(decomposed):
        return "native" if quality(native) > quality(decomposed) else "decomposition"
    ratio = native.wall_seconds / decomposed.wall_seconds
    if not quality(native)[0] or 1 / MARGIN < ratio < MARGIN:
        return "draw"
    return "native" if ratio < 1 else "decomposition"


def compare(name: str, entries: list[Entry], native: Path, out: Path, limit: str) -> None:
    libraries = {"native": native, "decomposed": write_solver(out / name, GLOBALS[name][0])}
    solvers = [
        f"{label}-{nogoods}='{solver}' --nogoods {nogoods}"
        for nogoods in NOGOODS
        for label, solver in libraries.items()
    ]
    runs = race(entries, out / name / "results", solvers, "--no-check", "--time-limit", limit)
    for nogoods in NOGOODS:
        pairs = zip(runs[f"native-{nogoods}"], runs[f"decomposed-{nogoods}"], strict=True)
        winners = {pair[0].key.instance: winner(*pair) for pair in pairs}
        losses = [instance for instance, side in winners.items() if side == "decomposition"]
        print(f"{name}, {nogoods}: {dict(Counter(winners.values()))}", *losses, flush=True)


def main() -> None:
    if len(sys.argv) < 4:
        sys.exit(__doc__)
    listing, out = Path(sys.argv[1]), Path(sys.argv[2]).absolute()
    native = write_solver(out / "native")
    declared = {entry: declarations(native, entry) for entry in read_list(listing)}
    for name in sys.argv[4:] or GLOBALS:
        if users := [entry for entry, names in declared.items() if GLOBALS[name][1] in names]:
            compare(name, users, native, out, sys.argv[3])


if __name__ == "__main__":
    main()
