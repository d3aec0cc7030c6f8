"""Parses the command line of a solve.

The parser is written out because argparse would be a noticeable part of the start-up time.
"""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any, NamedTuple

from fzn_solver.cli.option_table import OPTIONS, Option
from fzn_solver.errors import InputError
from fzn_solver.options.arms import floors, free_parts
from fzn_solver.options.budgets import budgets_of_settings
from fzn_solver.options.methods import method_of_settings, respelled
from fzn_solver.options.settings import Plugins, Settings

LARGEST_COUNT = 2**63 - 1


class UsageError(Exception):
    """A command line that makes no sense."""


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
    trace_path: str = ""
    wants_help: bool = False
    wants_version: bool = False


def parse_arguments(arguments: list[str], plugins: Plugins | None = None) -> Request:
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
    if any(given.get(field) for field in ("free_with", "free_without", "free_share")):
        given["free_search"] = True
    if "seed" in given:
        given["seed"] %= 2**64
    settings = Settings(**{name: given.pop(name) for name in Settings._fields if name in given})
    try:
        settings = settings._replace(plugins=_with_own_files(plugins or Plugins(), given))
        method_of_settings(settings)
        free_parts(settings)
        floors(settings)
        budgets_of_settings(settings)
    except InputError as error:
        raise UsageError(error.message) from None
    if settings.debug_solution and settings.threads > 1:
        raise UsageError("--debug-solution follows one thread, so it cannot be combined with -p")
    if settings.work_limit is not None and not 0 <= settings.work_limit <= 1e9:
        raise UsageError("--work-limit must be between 0 and 1e+09")
    if 0 < settings.restart_base < 1:
        raise UsageError("--restart-base must be at least 1")
    request = Request(paths, settings, **given)
    if not (request.wants_help or request.wants_version):
        _check_paths(paths)
    return request


def default_of(option: Option) -> object:
    return (Settings._field_defaults | Plugins._field_defaults | Request._field_defaults)[
        option.field
    ]


def _with_own_files(plugins: Plugins, given: dict[str, Any]) -> Plugins:
    """Takes their flags out of `given`. No file is loaded yet."""
    texts = {role: text for role in ("score", "neighbourhood") if (text := given.pop(role, ""))}
    if not texts:
        return plugins
    from fzn_solver.options.own_functions import OwnFunction

    own: dict[str, Any] = {role: OwnFunction(role, text) for role, text in texts.items()}
    return plugins._replace(**own)


def _parse_option(argument: str, remaining: Iterator[str]) -> tuple[Option, bool | float | str]:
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
    text = respelled(text, option.choices)
    if option.choices and text not in option.choices:
        raise UsageError(f"{flag} must be one of {', '.join(option.choices)}, not {text!r}")
    if option.choices or option.kind == "string":
        return option, text
    if option.placeholder == "TIME":
        return option, _parse_time(flag, text)
    is_integer = option.kind == "int"
    value = _parse_integer(flag, text, option.is_signed) if is_integer else _parse_float(flag, text)
    if option.bounds and not option.bounds[0] <= value <= option.bounds[1]:
        raise UsageError(f"{flag} must be between {option.bounds[0]:g} and {option.bounds[1]:g}")
    return option, value


def _parse_time(flag: str, text: str) -> int:
    """In milliseconds. MiniZinc gives them bare, and they may have run out already."""
    if text.strip().lstrip("+-").isdecimal():
        return _parse_integer(flag, text, is_signed=True)
    from fzn_solver.bench.errors import BenchError
    from fzn_solver.bench.units import parse_milliseconds

    if text.strip()[-1:].isalpha():
        with suppress(BenchError):
            return parse_milliseconds(text)
    raise UsageError(
        f"{flag} needs whole milliseconds, or a duration of up to 24 days such as 500ms, 10s or 2m,"
        f" not {text!r}"
    )


def _parse_float(flag: str, text: str) -> float:
    try:
        return float(f"{text[:-1]}e-2" if flag == "--relative-gap" and text[-1:] == "%" else text)
    except ValueError:
        raise UsageError(f"{flag} needs a number, not {text!r}") from None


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
