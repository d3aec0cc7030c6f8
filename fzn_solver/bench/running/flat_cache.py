"""FlatZinc that is made once, and kept for later runs and later benchmarks."""

import hashlib
import json
import os
import re
import shutil
import tempfile
import threading
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from platformdirs import user_cache_dir

from fzn_solver.bench.inputs.configurations import Configuration
from fzn_solver.bench.inputs.problems import Problem
from fzn_solver.bench.records import Goal, Settings
from fzn_solver.bench.running.objective import Objective, expose_objective
from fzn_solver.bench.running.supervisor import Call, Outcome, supervise

LEAST_PATIENCE_SECONDS = 600
MOST_BYTES = 4 << 30
#: Another benchmark may still need an entry that was used this recently.
_SAFE_SECONDS = 24 * 3600
_FACTS = "facts.json"
_ENTRY_NAME = re.compile(r"flat-[0-9a-f]{32}(\.\w+)?")


@dataclass(frozen=True)
class Flat:
    """An entry of the cache."""

    folder: Path
    goal: Goal
    objective: Objective

    @property
    def flatzinc(self) -> Path:
        return self.folder / "model.fzn"

    @property
    def output_model(self) -> Path:
        return self.folder / "model.ozn"


@dataclass(frozen=True)
class Flattening:
    """A job. Where flattening fails it gives MiniZinc's outcome, which is not cached."""

    problem: Problem
    configuration: Configuration
    flags: tuple[str, ...]
    settings: Settings
    #: None for the user's cache folder on the machine that performs it.
    cache: Path | None

    @property
    def key(self) -> str:
        fields, library = self.configuration.fields, self.configuration.library
        contents = [
            (str(file.relative_to(library)), _digest(file))
            for file in self.configuration.library_files()
            if library
        ]
        parts = (
            self.problem.instance.digest,
            contents if library else fields.get("mznlib"),
            fields.get("inputType"),
            self.settings.minizinc_version,
            [(flag, _named_contents(flag)) for flag in self.flags],
        )
        return hashlib.sha256(ascii(parts).encode()).hexdigest()[:32]

    def perform(self, stop: threading.Event) -> tuple[str, Flat | Outcome]:
        key, cache = self.key, cache_folder(self.cache)
        folder = cache / f"flat-{key}"
        if flat := _read(folder):
            return key, flat
        cache.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=f"{folder.name}.", dir=cache) as name:
            draft = Path(name)
            outcome = self._flatten(draft, stop)
            if _read(draft) and not _read(folder):
                shutil.rmtree(folder, ignore_errors=True)
                with suppress(OSError):  # Another benchmark got there first.
                    draft.rename(folder)
        return key, _read(folder) or outcome

    def _flatten(self, folder: Path, stop: threading.Event) -> Outcome:
        files = Flat(folder, Goal.SATISFY, Objective())
        is_json = self.configuration.fields.get("inputType") == "JSON"
        flags = [*self.flags, "-c", *(["--fzn-format", "json"] if is_json else [])]
        call = Call(
            self.configuration,
            self.problem.arguments,
            [*flags, "--fzn", str(files.flatzinc), "--ozn", str(files.output_model)],
            seed=1,
            time_limit=max(LEAST_PATIENCE_SECONDS, self.settings.time_limit),
            memory_limit_mb=self.settings.memory_limit_mb,
        )
        outcome = supervise(call, stop)
        goal = outcome.transcript.goal
        if goal and not (outcome.error or outcome.out_of_memory or outcome.overran):
            objective = expose_objective(files.flatzinc)
            _mend_names(files.output_model)
            facts = {"goal": goal, "objective": objective, "sizes": _sizes(files)}
            (folder / _FACTS).write_text(json.dumps(facts))
        return outcome


def cache_folder(given: Path | None) -> Path:
    return given.absolute() if given else Path(user_cache_dir("fzn-solver"), "flatzinc")


def trim(cache: Path) -> None:
    """Delete the entries that were used longest ago, until the rest fit."""
    entries = []
    for folder in cache.glob("flat-*"):
        with suppress(OSError):
            if _ENTRY_NAME.fullmatch(folder.name):
                size = sum(file.stat().st_size for file in folder.iterdir())
                entries.append((folder.stat().st_mtime, size, folder))
    total = 0
    for used, size, folder in sorted(entries, reverse=True):
        total += size
        if total > MOST_BYTES and used < time.time() - _SAFE_SECONDS:
            shutil.rmtree(folder, ignore_errors=True)


def _mend_names(output_model: Path) -> None:
    """MiniZinc 2.6 gives some functions of enums a name that it cannot read back."""
    text = output_model.read_bytes()
    output_model.write_bytes(re.sub(rb"'\\(?=[0-9]+@)", b"'_", text))


def _read(folder: Path) -> Flat | None:
    """None unless the entry is whole."""
    with suppress(OSError, ValueError, KeyError, TypeError):
        facts = json.loads((folder / _FACTS).read_text())
        flat = Flat(folder, Goal(facts["goal"]), Objective(*facts["objective"]))
        if _sizes(flat) == facts["sizes"]:
            os.utime(folder)
            return flat
    return None


def _sizes(flat: Flat) -> list[int]:
    return [file.stat().st_size for file in (flat.flatzinc, flat.output_model)]


def _named_contents(flag: str) -> list[str]:
    """A flag may name further data, or a folder of includes."""
    files = sorted(Path(flag).rglob("*.mzn")) if os.path.isdir(flag) else [Path(flag)]
    return [_digest(file) for file in files if os.path.isfile(file)]


def _digest(file: Path) -> str:
    return hashlib.sha256(file.read_bytes()).hexdigest()
