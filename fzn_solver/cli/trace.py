"""The file of `--trace`: a line of JSON for each run."""

import json
import os
from collections.abc import Callable, Mapping

from fzn_solver.errors import InputError

_START = b'{"run": '


class TraceFile:
    """Unbuffered, since the process may end at any moment."""

    def __init__(self, path: str, warn: Callable[[str], None]) -> None:
        self._path = path
        self._warn = warn
        self._has_failed = False
        try:
            # `--trace model.mzn data.dzn` is an easy slip, and must not cost the model.
            if _holds_something_else(path):
                raise InputError(f"--trace would overwrite {path}, which is not a trace")
            self._descriptor = os.open(path, os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o666)
        except OSError as error:
            raise InputError(f"cannot write the trace {path}: {error.strerror}") from None

    def close(self) -> None:
        os.close(self._descriptor)

    def write(self, line: Mapping[str, object]) -> None:
        if self._has_failed:
            return
        try:
            os.write(self._descriptor, f"{json.dumps(line)}\n".encode())
        except OSError as error:
            self._has_failed = True
            self._warn(f"the trace {self._path} ends early: {error.strerror}")


def _holds_something_else(path: str) -> bool:
    if not os.path.isfile(path):
        return False
    with open(path, "rb") as file:
        return file.read(len(_START)) not in (b"", _START)
