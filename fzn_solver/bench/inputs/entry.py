"""An instance as the user gave it, before it has a name."""

from dataclasses import dataclass
from pathlib import Path

from fzn_solver.bench.records import Status

DATA_SUFFIXES = (".dzn", ".json")


@dataclass(frozen=True)
class Entry:
    model: Path
    data: Path | None = None
    known: Status | None = None
    best: float | None = None
    half: str = ""
