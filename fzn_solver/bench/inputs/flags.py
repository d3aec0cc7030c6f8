"""Which of a solver's flags are its own, and which are for MiniZinc's compiler."""

from collections.abc import Sequence
from typing import NamedTuple

from fzn_solver.bench.errors import BenchError
from fzn_solver.bench.inputs.configurations import Configuration

WORK_LIMIT = "--work-limit"

#: MiniZinc's spellings of the standard flags that a user may give, and the solver's.
_STANDARD = {
    "-f": "-f",
    "--free-search": "-f",
    "-p": "-p",
    "--parallel": "-p",
    "-v": "-v",
    "--verbose-solving": "-v",
}
#: A run has these in any case.
_IMPLIED = ("-s", "--statistics", "--solver-statistics", "-i", "--intermediate")
_FORWARDING = ("--fzn-flag", "--flatzinc-flag", "--backend-flag", "--fzn-cmd", "--flatzinc-cmd")


class Flags(NamedTuple):
    compiler: tuple[str, ...]
    solver: tuple[str, ...]


def extra_flags(configuration: Configuration) -> dict[str, bool]:
    """The flags that it declares, and whether each takes a value."""
    rows = configuration.fields.get("extraFlags", [])
    return {row[0]: row[2:3] not in ([], ["bool"]) for row in rows}


def split_flags(flags: Sequence[str], configuration: Configuration) -> Flags:
    """As MiniZinc does, which drops a standard flag that the solver lacks."""
    extra, standard = extra_flags(configuration), configuration.fields.get("stdFlags", [])
    compiler, solver = [], []
    words = iter(flags)
    for word in words:
        if word in extra:
            solver += [word, next(words, "")] if extra[word] else [word]
        elif short := _STANDARD.get(word):
            given = [short, next(words, "")] if short == "-p" else [short]
            solver += given if short in standard else []
        elif word.startswith(_FORWARDING):
            raise BenchError(
                f"{word} needs MiniZinc to start the solver, and --flatten-once does not"
            )
        elif word not in _IMPLIED:
            compiler.append(word)
    return Flags(tuple(compiler), tuple(solver))
