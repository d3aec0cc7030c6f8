"""A digest of a solver's files, so that results of a changed solver are never mixed in."""

import functools
import hashlib
import os
import re
import subprocess
from collections.abc import Iterator, Sequence
from itertools import pairwise
from pathlib import Path

from fzn_solver.bench.inputs.configurations import Configuration

_CODE_SUFFIXES = (".py", ".so")
_LOCATE_MODULE = """
import importlib.util, sys
spec = importlib.util.find_spec(sys.argv[1])
print(*(spec.submodule_search_locations or [spec.origin]), sep="\\n")
"""


def build_digest(configuration: Configuration, flags: Sequence[str] = ()) -> str:
    """Covers the program, its Python package and its MiniZinc library, but not where they are.

    It covers a Python file that a flag names too: an edited heuristic is another solver.
    """
    digest = hashlib.sha256(f"{configuration.id} {configuration.version}".encode())
    digest.update(repr(configuration.fields.get("stdFlags")).encode())
    for word in configuration.command:
        if not os.path.isfile(word):
            digest.update(os.fsencode(word))
        elif not _is_python(word):
            digest.update(_file_digest(word))
    files = [file for root in _packages(configuration.command) for file in _code_files(root)]
    if configuration.library:
        files += map(str, configuration.library_files())
    else:
        digest.update(str(configuration.fields.get("mznlib")).encode())
    files += filter(os.path.isfile, python_files(flags))
    for file in files:
        digest.update(os.fsencode(os.path.basename(file)) + _file_digest(file))
    return digest.hexdigest()[:12]


def python_files(flags: Sequence[str]) -> list[str]:
    """Those of `--score` and `--neighbourhood`."""
    values = [value for flag, value in pairwise(flags) if flag in ("--score", "--neighbourhood")]
    return [os.path.expanduser(re.sub(r"(?<=\.py):\w+$", "", value)) for value in values]


def _is_python(program: str) -> bool:
    return re.fullmatch(r"python[\d.]*", os.path.basename(program)) is not None


@functools.cache
def _packages(command: tuple[str, ...]) -> list[str]:
    """Where the code behind `python package/__main__.py` or `python -m package` lives."""
    if mains := [word for word in command if os.path.basename(word) == "__main__.py"]:
        return [os.path.dirname(mains[0])]
    if "-m" not in command[1:-1] or not _is_python(command[0]):
        return []
    position = command.index("-m")
    package = command[position + 1].partition(".")[0]
    locate = [*command[:position], "-c", _LOCATE_MODULE, package]
    return subprocess.run(locate, capture_output=True, text=True, cwd="/").stdout.splitlines()


def _code_files(root: str) -> Iterator[str]:
    if os.path.isfile(root):
        yield root
    # The benchmarking code ships with our solver but takes no part in a solve.
    harness = {Path(root, "bench"), Path(root, "cli", "bench.py")}
    for folder, subfolders, names in os.walk(root):
        subfolders[:] = sorted(
            name
            for name in subfolders
            if name != "__pycache__" and Path(folder, name) not in harness
        )
        for name in sorted(names):
            if name.endswith(_CODE_SUFFIXES) and Path(folder, name) not in harness:
                yield os.path.join(folder, name)


def _file_digest(path: str) -> bytes:
    status = os.stat(path)
    return _content_digest(path, (status.st_size, status.st_mtime_ns, status.st_ctime_ns))


@functools.cache
def _content_digest(path: str, cache_key: tuple[int, ...]) -> bytes:
    with open(path, "rb") as file:
        return hashlib.file_digest(file, "sha256").digest()
