"""Finds the text FlatZinc behind the JSON that `minizinc --solver fzn-solver FILE.fzn` sends.

From 2.9.6, MiniZinc's JSON has no place for the value of a parameter or a variable. Its compiler
leaves none, but a `.fzn` file skips the compiler. So its values are dropped, without a trace.
"""

import os
from itertools import pairwise

_OUTPUT_FLAGS = ("-o", "--output-to-file", "--fzn", "--output-fzn-to-file")


def original_input(path: str) -> str:
    """The file that MiniZinc was given, if `path` is its copy of one. Otherwise `path`."""
    if not (os.path.basename(path).startswith("mznfile") and path.endswith(".fzn.json")):
        return path
    command = parent_command()
    given = flatzinc_input(command) if command else None
    return given if given is not None and os.path.isfile(given) else path


def parent_command() -> list[str]:
    """Empty where the system does not tell."""
    try:
        with open(f"/proc/{os.getppid()}/cmdline", "rb") as file:
            return os.fsdecode(file.read()).split("\0")
    except OSError:
        return []


def flatzinc_input(command: list[str]) -> str | None:
    """The one input of a MiniZinc command, if that is text FlatZinc."""
    inputs = [
        word
        for before, word in pairwise(command)
        if word.endswith((".fzn", ".mzn", ".dzn")) and before not in _OUTPUT_FLAGS
    ]
    is_minizinc = "minizinc" in os.path.basename(command[0]).lower()
    return inputs[0] if is_minizinc and len(inputs) == 1 and inputs[0].endswith(".fzn") else None
