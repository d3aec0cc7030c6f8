"""Types of argument that the subcommands share."""

import argparse
from collections.abc import Callable
from contextlib import suppress

from fzn_solver.bench.errors import BenchError
from fzn_solver.bench.units import parse_megabytes, parse_milliseconds
from fzn_solver.cli.streams import print_error


def duration(text: str) -> int:
    """In milliseconds."""
    milliseconds = _converted(parse_milliseconds, text)
    number = text.strip()
    if milliseconds < 1000 and not number[-1].isalpha():
        print_error(f"Warning: a bare {number} means {number}ms; write {number}s for seconds")
    return milliseconds


def megabytes(text: str) -> int:
    return _converted(parse_megabytes, text)


def work(text: str) -> float:
    with suppress(ValueError):
        if 0.001 <= float(text) <= 100_000:
            return float(text)
    raise argparse.ArgumentTypeError(f"{text!r} is not a number of units from 0.001 to 100000")


def count(text: str) -> int:
    if not (text.isdecimal() and 1 <= int(text) <= 10_000):
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number from 1 to 10000")
    return int(text)


def _converted(parse: Callable[[str], int], text: str) -> int:
    try:
        return parse(text)
    except BenchError as error:
        raise argparse.ArgumentTypeError(str(error)) from None
