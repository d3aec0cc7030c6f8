"""From a path to a model, for files as editors and shells save them."""

import codecs
import os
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
    path = os.fspath(path)
    refuse_minizinc_source(path)
    return read_model(_as_plain_bytes(_contents(path)), checkpoint)


def refuse_minizinc_source(path: str, *other_paths: str) -> None:
    """Raise an `InputError` with the right command if `path` is a MiniZinc model or its data."""
    suffix = os.path.splitext(path)[1].lower()
    if suffix not in (".mzn", ".dzn"):
        return
    import shlex

    files = [path, *other_paths]
    if not any(name.lower().endswith(".mzn") for name in files):
        files.insert(0, "MODEL.mzn")
    command = shlex.join(["minizinc", "--solver", "fzn-solver", *files])
    raise InputError(f"this is MiniZinc, not FlatZinc. Solve it with: {command}")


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


def _as_plain_bytes(data: bytes) -> bytes:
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
