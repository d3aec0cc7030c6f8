"""A results folder's `journal.jsonl`: one line for each thing learnt, only ever appended to."""

import fcntl
import json
import os
import shlex
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any, BinaryIO

from fzn_solver.bench.errors import BenchError
from fzn_solver.bench.records import (
    Check,
    Competitor,
    Goal,
    Instance,
    Run,
    RunKey,
    Settings,
    Status,
    Verdict,
)
from fzn_solver.bench.units import format_milliseconds

FILE_NAME = "journal.jsonl"
_FORMAT = 2


class Journal:
    """Everything that a results folder holds. Each change is on disk before it is visible."""

    def __init__(self, file: BinaryIO, folder: Path) -> None:
        self.settings: Settings | None = None
        self.instances: dict[str, Instance] = {}
        self.competitors: dict[str, Competitor] = {}
        self.runs: dict[RunKey, Run] = {}
        self.checks: dict[RunKey, Check] = {}
        self._file = file
        self._folder = folder
        self._replay()

    def admit(
        self,
        settings: Settings,
        instances: Iterable[Instance],
        competitors: Iterable[Competitor],
        discarded: Iterable[str] = (),
    ) -> None:
        """Record what is about to run, or refuse if it would mix with unlike results."""
        discarded = set(discarded)
        kept = [key for key in self.runs if key.label not in discarded]
        labels, names = {key.label for key in kept}, {key.instance for key in kept}
        entries: list[tuple[str, dict[str, Any]]] = [
            ("discard", {"label": label}) for label in sorted(discarded & self.competitors.keys())
        ]
        if settings != self.settings:
            if self.settings and kept:
                raise BenchError(
                    f"{self._folder} holds results made with {_describe(self.settings)}, "
                    f"not {_describe(settings)}; choose another --out"
                )
            entries.append(("settings", {"format": _FORMAT, **asdict(settings)}))
        for instance in instances:
            earlier = self.instances.get(instance.name)
            if earlier and instance.name in names and earlier.digest != instance.digest:
                raise BenchError(
                    f"the files of {instance.name} differ from those behind the results in "
                    f"{self._folder}; choose another --out"
                )
            if earlier and earlier.digest == instance.digest and instance.known is None:
                instance = replace(instance, known=earlier.known, best=earlier.best)
            if earlier and not instance.half:
                instance = replace(instance, half=earlier.half)
            if instance != earlier:
                entries.append(("instance", asdict(instance)))
        for competitor in competitors:
            if competitor.label in labels:
                self._require_unchanged(competitor)
            else:
                entries.append(("competitor", asdict(competitor)))
        self._append(entries)

    def add_run(self, run: Run) -> None:
        self._append([("run", vars(run))])

    def add_check(self, check: Check) -> None:
        self._append([("check", vars(check))])

    def _require_unchanged(self, competitor: Competitor) -> None:
        earlier = self.competitors[competitor.label]
        if earlier.flags != competitor.flags:
            change = f"other flags ({shlex.join(earlier.flags) or 'none'})"
        elif earlier.build != competitor.build:
            change = f"another build ({earlier.build}, now {competitor.build})"
        else:
            return
        raise BenchError(
            f"{self._folder} holds results of {competitor.label!r} made with {change}; give it a "
            f"new label to compare the two, or add --discard {shlex.quote(competitor.label)} to "
            "run it afresh"
        )

    def _append(self, entries: list[tuple[str, dict[str, Any]]]) -> None:
        lines = [json.dumps({"kind": kind, **fields}) + "\n" for kind, fields in entries]
        self._file.write("".join(lines).encode())
        self._file.flush()
        os.fsync(self._file.fileno())
        for line in lines:
            self._apply(json.loads(line))

    def _replay(self) -> None:
        self._file.seek(0)
        intact = 0
        for number, line in enumerate(self._file, 1):
            if not line.endswith(b"\n"):  # A kill cut the last write short.
                if self._file.writable():
                    self._file.truncate(intact)
                return
            try:
                self._apply(json.loads(line))
            except (ValueError, TypeError, KeyError, AttributeError) as error:
                raise BenchError(
                    f"line {number} of {self._folder / FILE_NAME} is damaged; "
                    "delete that line or choose another --out"
                ) from error
            intact += len(line)

    def _apply(self, fields: dict[str, Any]) -> None:
        match fields.pop("kind"):
            case "settings":
                if fields.pop("format") not in range(1, _FORMAT + 1):
                    raise BenchError(f"{self._folder} was written by another version of bench")
                self.settings = Settings(**fields)
            case "instance":
                fields["known"] = fields["known"] and Status(fields["known"])
                self.instances[fields["name"]] = Instance(**fields)
            case "competitor":
                fields.update(flags=tuple(fields["flags"]), notes=tuple(fields["notes"]))
                self.competitors[fields["label"]] = Competitor(**fields)
            case "run":
                key = fields["key"] = self._admitted_key(fields["key"])
                fields["status"] = Status(fields["status"])
                fields["goal"] = fields["goal"] and Goal(fields["goal"])
                for name in ("progress", "work_progress"):
                    fields[name] = tuple(map(tuple, fields.get(name, ())))
                self.runs[key] = Run(**fields)
                self.checks.pop(key, None)
            case "check":
                key = self._admitted_key(fields["key"])
                fields.update(key=key, verdict=Verdict(fields["verdict"]))
                self.checks[key] = Check(**fields)
            case "discard":
                label = fields["label"]
                del self.competitors[label]
                self.runs = {key: run for key, run in self.runs.items() if key.label != label}
            case kind:
                raise ValueError(kind)

    def _admitted_key(self, parts: list[Any]) -> RunKey:
        key = RunKey(*parts)
        if key.instance not in self.instances or key.label not in self.competitors:
            raise KeyError(key)
        return key


@contextmanager
def open_journal(folder: Path) -> Iterator[Journal]:
    """Create the folder if need be, and keep other benchmarks out of it meanwhile."""
    if folder.exists() and not folder.is_dir():
        raise BenchError(f"--out must name a folder, and {folder} is a file")
    path = folder / FILE_NAME
    if not path.exists() and (folder / "results.csv").exists():
        raise BenchError(f"{folder} has a results.csv but no {FILE_NAME}; choose another --out")
    folder.mkdir(parents=True, exist_ok=True)
    with path.open("a+b") as file:
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise BenchError(f"another benchmark is writing to {folder}") from None
        yield Journal(file, folder)


def read_journal(folder: Path) -> Journal:
    """As it stands now. It takes no lock and changes nothing, so a benchmark may be running."""
    if not (folder / FILE_NAME).is_file():
        raise BenchError(f"{folder} is not a results folder: it has no {FILE_NAME}")
    with (folder / FILE_NAME).open("rb") as file:
        return Journal(file, folder)


def _describe(settings: Settings) -> str:
    memory = settings.memory_limit_mb
    return (
        (f"--work-limit {settings.work_limit:g}, " if settings.work_limit else "")
        + f"a {format_milliseconds(settings.time_limit_ms)} limit"
        f"{' after flattening (--flatten-once)' if settings.flatten_once else ''}, "
        f"{f'{memory}MB of memory' if memory else 'no memory limit'} "
        f"and MiniZinc {settings.minizinc_version}"
    )
