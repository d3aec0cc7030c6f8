"""Lists of instances, with the answers that are known for them."""

import os
import re
from pathlib import Path
from unicodedata import normalize

from fzn_solver.bench.errors import BenchError
from fzn_solver.bench.inputs.entry import DATA_SUFFIXES, Entry
from fzn_solver.bench.inputs.spreadsheet import read_table
from fzn_solver.bench.records import Status

LIST_SUFFIXES = (".tsv", ".csv", ".txt")

_KNOWN = {
    "": None,
    "unknown": None,
    "optimal": Status.OPTIMAL,
    "sat": Status.SAT,
    "unsat": Status.UNSAT,
}


def read_list(path: Path) -> list[Entry]:
    entries = []
    for line, row in read_table(path, "model"):
        try:
            entries.append(_entry(row, path.parent))
        except BenchError as error:
            raise BenchError(f"{path}, line {line}: {error}") from None
    if not entries:
        raise BenchError(f"{path} lists no instances")
    return entries


def _entry(row: dict[str, str], folder: Path) -> Entry:
    known = row.get("known", "").lower()
    if known not in _KNOWN:
        raise BenchError(f"known is {row['known']!r}; write optimal, sat, unsat or nothing")
    best = _number(row["best"]) if row.get("best") else None
    if known == "unsat" and best is not None:
        raise BenchError("an unsatisfiable instance cannot have a best objective")
    return Entry(
        _file(folder, row.get("model", ""), (".mzn",)),
        _file(folder, row["data"], DATA_SUFFIXES) if row.get("data") else None,
        _KNOWN[known] or (None if best is None else Status.SAT),
        best,
    )


def _file(folder: Path, name: str, suffixes: tuple[str, ...]) -> Path:
    if not name.endswith(suffixes):
        raise BenchError(f"expected a {' or '.join(suffixes)} file, not {name!r}")
    # Windows writes backslashes, and macOS writes an accent as a character of its own.
    slashed = name.replace("\\", "/")
    for spelling in (name, normalize("NFC", slashed), normalize("NFD", slashed)):
        if os.path.isfile(folder / spelling):
            return folder / spelling
    raise BenchError(f"no such file: {folder / name}")


def _number(cell: str) -> float:
    text = re.sub(r"[\s']", "", cell).replace("\N{MINUS SIGN}", "-")
    if re.fullmatch(r"[-+]?[1-9]\d{0,2}[.,]\d{3}", text):
        raise BenchError(
            f"best is {cell!r}, which could be thousands or a fraction; "
            f"write {re.sub('[.,]', '', text)} or {text}0"
        )
    if re.fullmatch(r"[-+]?\d{1,3}([.,])\d{3}(\1\d{3})+", text):
        text = re.sub("[.,]", "", text)
    match = re.fullmatch(r"([-+]?\d{1,30})(?:[.,](\d*))?", text)
    if not match:
        raise BenchError(f"best is {cell!r}; write a plain number with all its digits")
    whole, fraction = match.groups("")
    return float(f"{whole}.{fraction}") if fraction.strip("0") else int(whole)
