"""Unbuffered standard output and error, so that the process may end at any moment."""

import os
import select
import sys
from contextlib import suppress

EXIT_FAILURE = 1
EXIT_USAGE = 2
EXIT_INTERRUPTED = 130

_STDOUT = 1
_STDERR = 2
_output = _STDOUT


def print_output(text: str) -> None:
    """Write all of `text`, or end the process: quietly if the reader has gone."""
    try:
        _write_all(_output, text.encode(errors="surrogateescape"))
    except BrokenPipeError:
        os._exit(0)
    except OSError as error:
        print_error(f"fzn-solver: cannot write the output: {error.strerror}")
        os._exit(EXIT_FAILURE)


def reserve_output() -> None:
    """Send what other code prints to standard error: MiniZinc might take it for an answer."""
    global _output
    with suppress(OSError):
        _output = os.dup(_STDOUT)
        os.dup2(_STDERR, _STDOUT)
    sys.stdout = sys.stderr


def print_error(line: str) -> None:
    # There is nowhere left to report a failure to report.
    with suppress(OSError):
        _write_all(_STDERR, f"{line}\n".encode(errors="backslashreplace"))


def _write_all(descriptor: int, data: bytes) -> None:
    while data:
        try:
            data = data[os.write(descriptor, data) :]
        except BlockingIOError:
            select.select([], [descriptor], [])
