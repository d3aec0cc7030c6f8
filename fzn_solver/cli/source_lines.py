"""Finds the line of the user's model behind a float or a set that was refused.

FlatZinc has lines only with `--keep-paths`, which slows every compilation, and MiniZinc 2.10 drops
even the names of arrays. So the model is compiled once more, when it has already been refused.
"""

import os
import subprocess

from fzn_solver.cli.original_input import parent_command
from fzn_solver.errors import InputError, Untranslatable
from fzn_solver.flatzinc.loading import parse

#: The error is worth more now than with a line after a long wait.
MOST_SECONDS = 10
#: The flags that say what the model is. Each has a value.
_INPUT_FLAGS = (
    *("--solver", "-D", "--cmdline-data", "--cmdline-json-data", "-I", "--search-dir"),
    *("-d", "--data", "-m", "--model"),
)
_OUTPUT_FLAGS = ("-o", "--output-to-file")


def with_source_line(error: Untranslatable) -> InputError:
    """The same refusal with its line, if MiniZinc started this process and can tell."""
    command = parent_command()
    if not command or "minizinc" not in os.path.basename(command[0]).lower():
        return error
    flags = ["-c", "--keep-paths", "--no-output-ozn", "--output-fzn-to-stdout"]
    try:
        compiled = subprocess.run(
            [os.readlink(f"/proc/{os.getppid()}/exe"), *flags, *inputs(command[1:])],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=MOST_SECONDS,
            check=True,
        )
        parse(compiled.stdout)
    except Untranslatable as again:
        return again
    except (OSError, subprocess.SubprocessError, InputError):
        pass
    return error


def inputs(words: list[str]) -> list[str]:
    """The words of a command that name the solver, the model and its data. None writes a file."""
    kept, rest = [], iter(words)
    for word in rest:
        if word in _INPUT_FLAGS:
            kept += [word, next(rest, "")]
        elif word in _OUTPUT_FLAGS:
            next(rest, "")
        elif word.startswith(("-D", "-I")) or (
            word.endswith((".mzn", ".dzn", ".json")) and not word.startswith("-")
        ):
            kept.append(word)
    return kept
