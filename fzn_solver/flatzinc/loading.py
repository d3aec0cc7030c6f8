"""From a path to a model, for files as editors and shells save them."""

import codecs
import os
import re
import sys
from collections.abc import Callable

from fzn_solver.errors import InputError
from fzn_solver.flatzinc.model import Model
from fzn_solver.flatzinc.reader import read_model

STANDARD_INPUT = "-"

# UTF-32 comes first: its little-endian mark begins with that of UTF-16.
_WIDE_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def load_model(path: str | os.PathLike[str], checkpoint: Callable[[], None] | None = None) -> Model:
    """Read the FlatZinc file at `path`, or standard input for `-`. Raises `InputError`."""
    return parse(load_text(path), checkpoint)


def parse(text: bytes, checkpoint: Callable[[], None] | None = None) -> Model:
    """Text FlatZinc cannot start with a brace, and JSON FlatZinc must."""
    if re.match(rb"\s*\{", text):
        from fzn_solver.flatzinc.json_reader import read_json_model

        return read_json_model(text, checkpoint or (lambda: None))
    return read_model(text, checkpoint)


def load_text(path: str | os.PathLike[str]) -> bytes:
    """As `parse` takes it."""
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
                return file.read()
        if sys.stdin is None:
            raise InputError("standard input is closed")
        return sys.stdin.buffer.read()
    except OSError as error:
        raise InputError(f"cannot read the file: {error.strerror}") from None


def as_plain_bytes(data: bytes) -> bytes:
    """Bytes in which ASCII is itself and lines end with LF, after any CR.

    Other bytes occur only in comments and strings, so UTF-8 and Latin-1 need no telling apart.
    """
    encoding = _wide_encoding(data)
    if encoding:
        data = data.decode(encoding, "replace").encode()
    data = data.removeprefix(codecs.BOM_UTF8)
    return data if b"\n" in data else data.replace(b"\r", b"\n")


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _WIDE_MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, the first character gives UTF-16 away: it is always ASCII.
    if len(data) >= 2 and data.count(0, 0, 2) == 1:
        return "utf-16-be" if data[0] == 0 else "utf-16-le"
    return None
