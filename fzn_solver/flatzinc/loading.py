"""From a path to a model, for files as editors and shells save them."""

import codecs
import os
import re
import sys
from collections.abc import Callable, Sequence
from typing import BinaryIO

from fzn_solver.errors import InputError
from fzn_solver.flatzinc.intset import IntSet
from fzn_solver.flatzinc.model import Annotation, Model
from fzn_solver.flatzinc.reader import read_model
from fzn_solver.flatzinc.wide_text import wide_encoding

STANDARD_INPUT = "-"
#: Solving takes about ten times a file's size in memory.
MOST_BYTES = 4 << 30
_CHUNK_BYTES = 1 << 20


def load_model(path: str | os.PathLike[str], checkpoint: Callable[[], None] | None = None) -> Model:
    return parse(load_text(path), checkpoint)


def parse(text: bytes, checkpoint: Callable[[], None] | None = None) -> Model:
    """The model in integers and Booleans."""
    # Text FlatZinc cannot start with a brace, and JSON FlatZinc must.
    if re.match(rb"\s*\{", text):
        from fzn_solver.flatzinc.json_reader import read_json_model

        model = read_json_model(text, checkpoint)
    else:
        model = read_model(text, checkpoint)
    has_variables = model.float_variables or model.set_variables
    if has_variables or model.needs_translation or _names_others([*model.search, model.objective]):
        from fzn_solver.flatzinc.translation.models import translate

        translate(model, checkpoint or (lambda: None))
    return model


def _names_others(terms: Sequence[object]) -> bool:
    """Whether the objective is a float, or a search is on floats or sets that are all fixed."""
    for term in terms:
        if isinstance(term, Annotation):
            lists = [each for each in term.args if isinstance(each, list) and each]
            if term.name in ("float_search", "set_search") or any(
                _names_others(each if isinstance(each[0], Annotation) else each[:1])
                for each in lists
            ):
                return True
        elif isinstance(term, float | IntSet):
            return True
    return False


def load_text(path: str | os.PathLike[str]) -> bytes:
    """The file at `path`, or standard input for `-`, as `parse` takes it."""
    path = os.fspath(path)
    advice = minizinc_advice([path])
    if advice:
        raise InputError(advice)
    return as_plain_bytes(_contents(path))


def minizinc_advice(paths: list[str]) -> str | None:
    """The command to run instead, if `paths` name a MiniZinc model or its data."""
    suffixes = {os.path.splitext(path)[1].lower() for path in paths}
    if suffixes.isdisjoint((".mzn", ".dzn")):
        return None
    import shlex

    missing_model = [] if ".mzn" in suffixes else ["MODEL.mzn"]
    command = shlex.join(["minizinc", "--solver", "fzn-solver", *missing_model, *paths])
    return f"this is MiniZinc, not FlatZinc. Solve it with: {command}"


def _contents(path: str) -> bytes:
    try:
        if path != STANDARD_INPUT:
            with open(path, "rb") as file:
                return _read_within_limit(file, os.fstat(file.fileno()).st_size)
        if sys.stdin is None:
            raise InputError("standard input is closed")
        return _read_within_limit(sys.stdin.buffer, 0)
    except OSError as error:
        raise InputError(f"cannot read the file: {error.strerror}") from None


def _read_within_limit(file: BinaryIO, known_size: int) -> bytes:
    """A pipe or a device has no size to know, and may never end."""
    chunks, size = [], 0
    while max(size, known_size) <= MOST_BYTES:
        wanted = max(known_size + 1 - size, _CHUNK_BYTES)
        chunks.append(file.read(wanted))
        size += len(chunks[-1])
        if len(chunks[-1]) < wanted and size <= MOST_BYTES:
            return b"".join(chunks)
    raise InputError(f"the file is larger than the limit of {MOST_BYTES} bytes")


def as_plain_bytes(data: bytes) -> bytes:
    """Bytes in which ASCII is itself and lines end with LF, after any CR.

    Other bytes occur only in comments and between quotes, so UTF-8 and Latin-1 read alike.
    """
    encoding = wide_encoding(data)
    if encoding:
        data = data.decode(encoding, "replace").encode()
    data = data.removeprefix(codecs.BOM_UTF8)
    return data if b"\n" in data else data.replace(b"\r", b"\n")
