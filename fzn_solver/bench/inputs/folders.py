"""Folders laid out as in the MiniZinc benchmark suite and the Challenge archives."""

from collections.abc import Iterator
from pathlib import Path

from fzn_solver.bench.inputs.entry import DATA_SUFFIXES, Entry
from fzn_solver.bench.inputs.sources import has_solve_item, with_includes


def read_folder(folder: Path) -> Iterator[Entry]:
    """Each model with each data file beside or below it, or alone if there is none."""
    models = _models(folder)
    data = list(data_files(folder)) if models else []
    for model in models:
        yield from [Entry(model, file) for file in data] or [Entry(model)]
    for subfolder in _subfolders(folder):
        yield from read_folder(subfolder)


def data_files(folder: Path) -> Iterator[Path]:
    """The data in and below a folder, apart from subfolders with models of their own."""
    for path in _children(folder):
        # The Challenge archives describe each problem in a metadata.json.
        if path.suffix in DATA_SUFFIXES and path.is_file() and path.name != "metadata.json":
            yield path
    for subfolder in _subfolders(folder):
        if not _models(subfolder):
            yield from data_files(subfolder)


def _models(folder: Path) -> list[Path]:
    sources = [
        path
        for path in _children(folder)
        if path.suffix == ".mzn" and not path.name.endswith(".mzc.mzn") and path.is_file()
    ]
    included = {file for path in sources for file in with_includes(path.resolve())[1:]}
    return [path for path in sources if path.resolve() not in included and has_solve_item(path)]


def _subfolders(folder: Path) -> list[Path]:
    # A link to an enclosing folder would be followed for ever.
    return [
        path
        for path in _children(folder)
        if path.is_dir() and not folder.resolve().is_relative_to(path.resolve())
    ]


def _children(folder: Path) -> list[Path]:
    return sorted(path for path in folder.iterdir() if not path.name.startswith("."))
