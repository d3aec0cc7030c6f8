"""The MiniZinc installation, and short questions put to it."""

import functools
import os
import subprocess
import warnings
from pathlib import Path

from fzn_solver.bench.errors import BenchError

with warnings.catch_warnings():
    # The package warns on import when MiniZinc is missing; find_driver says so once.
    warnings.simplefilter("ignore", RuntimeWarning)
    import minizinc as minizinc

_PATIENCE_SECONDS = 60


@functools.cache
def find_driver() -> minizinc.Driver:
    try:
        driver = getattr(minizinc, "default_driver", None) or minizinc.Driver.find()
    except minizinc.error.ConfigurationError as error:
        raise BenchError(str(error)) from None
    if driver is None:
        raise BenchError("MiniZinc was not found: install 2.6 or later and put `minizinc` on PATH")
    return driver


def minizinc_version() -> str:
    return ".".join(map(str, find_driver().parsed_version))


def ask_minizinc(*arguments: str | Path, text: str = "") -> subprocess.CompletedProcess[str]:
    try:
        return subprocess.run(
            [find_driver().executable, *arguments],
            input=text,
            env=os.environ.copy(),
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            # Ctrl-C must not look like a failure of MiniZinc's.
            start_new_session=True,
            timeout=_PATIENCE_SECONDS,
        )
    except subprocess.TimeoutExpired:
        raise BenchError(f"MiniZinc did not answer within {_PATIENCE_SECONDS} seconds") from None
