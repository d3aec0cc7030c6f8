"""From the paths on the command line to named instances and their files."""

import hashlib
import os
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from fzn_solver.bench.errors import BenchError
from fzn_solver.bench.inputs.entry import DATA_SUFFIXES, Entry
from fzn_solver.bench.inputs.folders import data_files, read_folder
from fzn_solver.bench.inputs.lists import LIST_SUFFIXES, read_list
from fzn_solver.bench.inputs.sources import with_includes
from fzn_solver.bench.records import Instance


@dataclass(frozen=True)
class Problem:
    """An instance and where its files are. `sources` is the model, then what it includes."""

    instance: Instance
    sources: tuple[Path, ...]
    data: tuple[Path, ...]

    @property
    def arguments(self) -> list[Path]:
        return [self.sources[0], *self.data]


def find_problems(
    paths: Sequence[Path], warn: Callable[[str], None] = lambda _: None, root: Path | None = None
) -> list[Problem]:
    if root and not root.is_dir():
        raise BenchError(f"--root: no such folder: {root}")
    if root and not any(path.suffix.lower() in LIST_SUFFIXES for path in paths):
        raise BenchError("--root is where the paths in a list start, so it needs a list")
    entries: dict[tuple[Path, Path | None], Entry] = {}
    for entry in _entries(paths, warn, root):
        model, data = _absolute(entry.model), entry.data and _absolute(entry.data)
        earlier = entries.get((model, data))
        answer = earlier if earlier and earlier.known else entry
        half = (earlier and earlier.half) or entry.half
        entries[model, data] = Entry(model, data, answer.known, answer.best, half)
    return [_problem(entry, family) for entry, family in _families(list(entries.values()))]


def select(problems: list[Problem], half: str | None, families: Sequence[str]) -> list[Problem]:
    """After naming them all, so that an instance has one name whatever is selected."""
    kept = set(select_instances([problem.instance for problem in problems], half, families))
    return [problem for problem in problems if problem.instance in kept]


def select_instances(
    instances: list[Instance], half: str | None, families: Sequence[str]
) -> list[Instance]:
    if half is not None:
        halves = sorted({instance.half for instance in instances} - {""})
        if not halves:
            raise BenchError("--half needs a list with a column named 'half'")
        if half.lower() not in halves:
            raise BenchError(f"--half: no row has {half!r}; the list has {', '.join(halves)}")
        instances = [instance for instance in instances if instance.half == half.lower()]
    found = sorted({instance.family for instance in instances})
    if unknown := [family for family in families if family not in found]:
        raise BenchError(f"--family: there is no {unknown[0]!r} among {', '.join(found)}")
    return [instance for instance in instances if instance.family in (families or found)]


def _entries(
    paths: Sequence[Path], warn: Callable[[str], None], root: Path | None
) -> Iterator[Entry]:
    """Data belongs to the model named before it; data named first, to the first model."""
    models: list[tuple[Path, list[Path]]] = []
    leading: list[Path] = []
    for path in paths:
        data = models[-1][1] if models else leading
        if not path.exists():
            raise BenchError(f"no such file or folder: {path}")
        if path.is_dir():
            if found := list(read_folder(path)):
                yield from found
            elif models and (files := list(data_files(path))):
                data.extend(files)
            else:
                raise BenchError(f"found no MiniZinc model in {path}")
        elif path.suffix == ".mzn":
            models.append((path, [] if models else leading))
        elif path.suffix in DATA_SUFFIXES:
            data.append(path)
        elif path.suffix.lower() in LIST_SUFFIXES:
            yield from read_list(path, warn, root)
        else:
            raise BenchError(
                f"{path} is not a model (.mzn), data (.dzn, .json), a list (.tsv, .csv, .txt) "
                "or a folder"
            )
    if leading and not models:
        raise BenchError(f"{leading[0]} is data; name its model too")
    for model, data in models:
        yield from [Entry(model, file) for file in data] or [Entry(model)]


def _absolute(path: Path) -> Path:
    # Links stay as they are, so that instances keep the names that the user sees.
    return Path(os.path.abspath(path))


def _families(entries: list[Entry]) -> list[tuple[Entry, str]]:
    """A family is a model's folder, with as many parent folders as tell it from its namesakes."""
    folders = {entry.model.parent for entry in entries}
    families: dict[Path, str] = {}
    depth = 1
    while folders:
        namesakes = defaultdict(list)
        for folder in folders:
            namesakes["/".join(folder.parts[-depth:])].append(folder)
        families |= {same[0]: name for name, same in namesakes.items() if len(same) == 1}
        folders -= families.keys()
        depth += 1
    return [(entry, families[entry.model.parent]) for entry in entries]


def _problem(entry: Entry, family: str) -> Problem:
    sources = tuple(with_includes(entry.model))
    data = (entry.data,) if entry.data else ()
    digest = hashlib.sha256()
    for file in (*sources, *data):
        digest.update(hashlib.sha256(file.read_bytes()).digest())
    data_name = os.path.relpath(entry.data, entry.model.parent) if entry.data else ""
    instance = Instance(
        name=f"{family}/{entry.model.stem}" + (f":{data_name}" if data_name else ""),
        family=family,
        model=f"{family}/{entry.model.name}",
        data=os.path.normpath(f"{family}/{data_name}") if data_name else "",
        digest=digest.hexdigest()[:16],
        known=entry.known,
        best=entry.best,
        half=entry.half,
    )
    return Problem(instance, sources, data)
