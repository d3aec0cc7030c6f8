"""Durations and memory sizes, as typed and as shown."""

import re

from fzn_solver.bench.errors import BenchError

MEGABYTE = 2**20

_MILLISECONDS = {"": 1, "ms": 1, "s": 1000, "m": 60_000, "min": 60_000, "h": 3_600_000}
_MEGABYTES = {"": 1, "m": 1, "mb": 1, "mib": 1, "g": 1024, "gb": 1024, "gib": 1024}
# MiniZinc keeps its time limit in a 32-bit integer.
_LARGEST = 2**31 - 1


def parse_milliseconds(text: str) -> int:
    return _parse(text, _MILLISECONDS, "a duration from 1ms to 24 days, such as 500ms, 10s or 2m")


def parse_megabytes(text: str) -> int:
    return _parse(text, _MEGABYTES, "a memory size such as 500MB or 4GB")


def format_milliseconds(milliseconds: int) -> str:
    return f"{milliseconds}ms" if milliseconds % 1000 else f"{milliseconds // 1000}s"


def _parse(text: str, units: dict[str, int], expected: str) -> int:
    match = re.fullmatch(r"(\d{1,12}(?:\.\d*)?|\.\d+)\s*([a-z]*)", text.strip().lower())
    amount = round(float(match[1]) * units.get(match[2], 0)) if match else 0
    if not 1 <= amount <= _LARGEST:
        raise BenchError(f"{text!r} is not {expected}")
    return amount
