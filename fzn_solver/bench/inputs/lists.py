"""Lists of instances, with the answers that are known for them."""

import difflib
import os
import re
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from unicodedata import normalize

from fzn_solver.bench.errors import BenchError
from fzn_solver.bench.inputs import cells
from fzn_solver.bench.inputs.entry import DATA_SUFFIXES, Entry
from fzn_solver.bench.inputs.spreadsheet import read_table
from fzn_solver.bench.records import Status

LIST_SUFFIXES = (".tsv", ".csv", ".txt")

_KNOWN = {"optimal": Status.OPTIMAL, "sat": Status.SAT, "unsat": Status.UNSAT}
#: Our optional columns, and what else people call them.
_COLUMNS = {
    "data": "dzn json datafile datafiles instance",
    "known": "status result answer knownstatus",
    "best": "objective obj optimum optimal opt bestknown bestobjective bestvalue bks value cost ub",
    "half": "",
}


def read_list(
    path: Path, warn: Callable[[str], None] = lambda _: None, root: Path | None = None
) -> list[Entry]:
    """Its paths start from `root`, or else from its own folder."""
    entries = []
    rows = read_table(path, "model")
    for column, ours in _lookalikes(dict.fromkeys(name for _, row in rows for name in row)):
        warn(f"{path}: the column {column!r} is ignored; name it {ours!r} if that is what it holds")
    for line, row in rows:
        try:
            entries.append(_entry(row, root or path.parent))
        except BenchError as error:
            raise BenchError(f"{path}, line {line}: {error}") from None
    if not entries:
        raise BenchError(f"{path} lists no instances")
    return entries


def _lookalikes(columns: Iterable[str]) -> Iterator[tuple[str, str]]:
    meanings = {name: ours for ours, names in _COLUMNS.items() for name in (ours, *names.split())}
    for column in columns:
        letters = re.sub(r"[\W_]", "", column)
        if column not in _COLUMNS:
            for name in difflib.get_close_matches(letters, meanings, n=1, cutoff=0.85):
                yield column, meanings[name]


def _entry(row: dict[str, str], folder: Path) -> Entry:
    known = row.get("known", "").lower()
    if known not in _KNOWN and not cells.is_blank(known):
        raise BenchError(f"known is {row['known']!r}; write optimal, sat, unsat or nothing")
    best = cells.objective(row.get("best", ""))
    if known == "unsat" and best is not None:
        raise BenchError("an unsatisfiable instance cannot have a best objective")
    return Entry(
        _file(folder, row.get("model", ""), (".mzn",)),
        None if cells.is_blank(row.get("data", "")) else _file(folder, row["data"], DATA_SUFFIXES),
        _KNOWN.get(known) or (None if best is None else Status.SAT),
        best,
        "" if cells.is_blank(row.get("half", "")) else row["half"].lower(),
    )


def _file(folder: Path, name: str, suffixes: tuple[str, ...]) -> Path:
    if not name.endswith(suffixes):
        raise BenchError(f"expected a {' or '.join(suffixes)} file, not {name!r}")
    # Windows writes backslashes, and macOS writes an accent as a character of its own.
    slashed = name.replace("\\", "/")
    for spelling in (name, normalize("NFC", slashed), normalize("NFD", slashed)):
        if os.path.isfile(folder / spelling):
            return folder / spelling
    top, is_nested, _ = slashed.partition("/")
    is_elsewhere = top and is_nested and not os.path.isdir(folder / top)
    advice = f"; give --root the folder that holds {top}" if is_elsewhere else ""
    raise BenchError(f"no such file: {folder / name}{advice}")
