"""From keywords to a request, by way of the command line's own table and checks."""

import os
from collections.abc import Mapping
from datetime import timedelta
from difflib import get_close_matches
from typing import Any

from fzn_solver.cli.option_table import OPTIONS
from fzn_solver.cli.options import Request, UsageError, parse_arguments
from fzn_solver.options.own_functions import OwnFunction
from fzn_solver.options.settings import Plugins

OPTION_BY_KEYWORD = {
    option.flags[-1].lstrip("-").replace("-", "_"): option
    for option in OPTIONS
    if option.minizinc_list
}


def request_of(keywords: Mapping[str, Any]) -> Request:
    given = {name: value for name, value in keywords.items() if value is not None}
    plugins = Plugins(regressor=given.pop("regressor", None))
    if callable(given.get("bandit")):
        plugins, given["bandit"] = plugins._replace(policy=given["bandit"]), "uniform"
    if callable(given.get("restart")):
        plugins = plugins._replace(cutoffs=given.pop("restart"))
    if callable(given.get("score")):
        plugins = plugins._replace(score=OwnFunction("score", given.pop("score")))
    if callable(given.get("neighbourhood")):
        own = OwnFunction("neighbourhood", given.pop("neighbourhood"))
        plugins = plugins._replace(neighbourhood=own)
    arguments = [word for name, value in given.items() for word in _words(name, value)]
    try:
        return parse_arguments([*arguments, "-"], plugins)
    except UsageError as error:
        raise ValueError(str(error)) from None


def _words(name: str, value: object) -> list[str]:
    option = OPTION_BY_KEYWORD.get(name)
    if option is None:
        near = get_close_matches(name, [*OPTION_BY_KEYWORD, "regressor"], 1)
        raise TypeError(f"unknown option {name!r}{''.join(f'; did you mean {n!r}?' for n in near)}")
    if not option.value_syntax:
        if not isinstance(value, bool):
            raise TypeError(f"{name} takes True or False, not {value!r}")
        return [option.flags[-1]] * value
    if isinstance(value, timedelta):
        value = f"{value // timedelta(milliseconds=1)}{'' if name == 'time_limit' else 'ms'}"
    elif isinstance(value, list | tuple):
        value = ",".join(map(str, value))
    elif isinstance(value, os.PathLike):
        value = os.fspath(value)
    return [f"{option.flags[-1]}={value}"]
