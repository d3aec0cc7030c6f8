"""The options of a solve: one table for the parser, the help and MiniZinc's solver configuration.

The parser is written out because argparse would be a noticeable part of the start-up time.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple, get_args

from fzn_solver.settings import Nogoods, Settings

LARGEST_COUNT = 2**63 - 1


class UsageError(Exception):
    """A command line that makes no sense."""


class Option(NamedTuple):
    #: MiniZinc is told the first spelling.
    flags: tuple[str, ...]
    #: The field of `Settings` or of `Request` that it sets.
    field: str
    help: str
    #: Names the value of an option that takes an integer.
    placeholder: str = ""
    is_signed: bool = False
    choices: tuple[str, ...] = ()
    #: What an option that takes no value stores.
    constant: bool = True
    #: Its list in the solver configuration: "stdFlags", "extraFlags", or "" for neither.
    minizinc_list: str = "extraFlags"

    @property
    def value_syntax(self) -> str:
        return self.placeholder or "|".join(self.choices)


OPTIONS = (
    Option(
        ("-a", "--all-solutions"),
        "all_solutions",
        "Print all solutions, or each improving one when optimising",
        minizinc_list="stdFlags",
    ),
    Option(
        ("-i", "--intermediate"),
        "intermediate",
        "Print each improving solution when optimising",
        minizinc_list="stdFlags",
    ),
    Option(
        ("-n", "--num-solutions"),
        "solution_limit",
        "Stop after N solutions of a satisfaction problem; 0 means all",
        placeholder="N",
        minizinc_list="stdFlags",
    ),
    Option(
        ("-f", "--free-search"),
        "free_search",
        "Let the solver depart from the model's search annotation",
        minizinc_list="stdFlags",
    ),
    Option(
        ("-r", "--random-seed"),
        "seed",
        "Seed the random choices; the same seed gives the same search",
        placeholder="SEED",
        is_signed=True,
        minizinc_list="stdFlags",
    ),
    Option(("-s", "--statistics"), "statistics", "Print statistics", minizinc_list="stdFlags"),
    Option(
        ("-v", "--verbose"), "verbose", "Log progress on standard error", minizinc_list="stdFlags"
    ),
    Option(
        ("-t", "--time-limit"),
        "time_limit_ms",
        "Stop after MS milliseconds of wall time, start-up included",
        placeholder="MS",
        is_signed=True,
        minizinc_list="stdFlags",
    ),
    Option(
        ("--nogoods",),
        "nogoods",
        "Learn a clause at each conflict, nogoods at each restart, or nothing",
        choices=get_args(Nogoods),
    ),
    Option(("--no-presolve",), "presolve", "Post the model as it is written", constant=False),
    Option(("--node-limit",), "node_limit", "Stop after N search nodes", placeholder="N"),
    Option(("--fail-limit",), "fail_limit", "Stop after N failures", placeholder="N"),
    Option(("-h", "--help"), "wants_help", "Print this help", minizinc_list=""),
    Option(("--version",), "wants_version", "Print the version", minizinc_list=""),
)

_OPTION_BY_FLAG = {flag: option for option in OPTIONS for flag in option.flags}


class Request(NamedTuple):
    """A parsed command line: what to solve, how, and what to print."""

    paths: list[str]
    settings: Settings
    all_solutions: bool = False
    intermediate: bool = False
    statistics: bool = False
    verbose: bool = False
    time_limit_ms: int | None = None
    wants_help: bool = False
    wants_version: bool = False


def parse_arguments(arguments: list[str]) -> Request:
    given: dict[str, Any] = {}
    paths: list[str] = []
    remaining = iter(arguments)
    for argument in remaining:
        if argument == "--":
            paths.extend(remaining)
        elif argument.startswith("-") and argument != "-":
            option, value = _parse_option(argument, remaining)
            given[option.field] = value
        else:
            paths.append(argument)

    if given.get("all_solutions"):
        given.setdefault("solution_limit", 0)
    if "seed" in given:
        given["seed"] %= 2**64
    settings = Settings(**{name: given.pop(name) for name in Settings._fields if name in given})
    request = Request(paths, settings, **given)
    if not (request.wants_help or request.wants_version):
        _check_paths(paths)
    return request


def help_text() -> str:
    lines = [
        "usage: fzn-solver [OPTIONS] FILE.fzn     solve a FlatZinc file; - is standard input",
        "       fzn-solver register [--help]      make this solver known to MiniZinc",
        "       fzn-solver bench [--help]         compare solvers on a list of instances",
        "",
        "For a MiniZinc model: minizinc --solver fzn-solver [OPTIONS] MODEL.mzn [DATA.dzn]",
        "",
        "options:",
    ]
    for option in OPTIONS:
        default = f" (default: {default_of(option)})" if option.choices else ""
        lines.append(f"  {', '.join(option.flags)} {option.value_syntax}".rstrip())
        lines.append(f"        {option.help}{default}")
    return "\n".join(lines) + "\n"


def default_of(option: Option) -> object:
    return (Settings._field_defaults | Request._field_defaults)[option.field]


def _parse_option(argument: str, remaining: Iterator[str]) -> tuple[Option, bool | int | str]:
    flag, equals, attached = argument.partition("=")
    option = _OPTION_BY_FLAG.get(flag)
    if option is None:
        raise UsageError(f"unknown option {flag}{_suggestion(flag)}")
    if not option.value_syntax:
        if equals:
            raise UsageError(f"{flag} takes no value")
        return option, option.constant
    text = attached if equals else next(remaining, None)
    if text is None:
        raise UsageError(f"{flag} needs a value: {flag} {option.value_syntax}")
    if not option.choices:
        return option, _parse_integer(flag, text, option.is_signed)
    if text not in option.choices:
        raise UsageError(f"{flag} must be one of {', '.join(option.choices)}, not {text!r}")
    return option, text


def _parse_integer(flag: str, text: str, is_signed: bool) -> int:
    try:
        value = int(text)
    except ValueError:
        raise UsageError(f"{flag} needs an integer, not {text!r}") from None
    if is_signed and abs(value) >= 2**64:
        raise UsageError(f"{flag} must fit in 64 bits")
    if not is_signed and not 0 <= value <= LARGEST_COUNT:
        raise UsageError(f"{flag} must be between 0 and {LARGEST_COUNT}")
    return value


def _suggestion(flag: str) -> str:
    from difflib import get_close_matches

    return "".join(
        f"; did you mean {near}?" for near in get_close_matches(flag, _OPTION_BY_FLAG, 1)
    )


def _check_paths(paths: list[str]) -> None:
    if not paths:
        raise UsageError("no FlatZinc file given")
    if len(paths) > 1:
        from fzn_solver.flatzinc.loading import minizinc_advice

        raise UsageError(
            minizinc_advice(paths) or f"expected one FlatZinc file, but got {', '.join(paths)}"
        )
