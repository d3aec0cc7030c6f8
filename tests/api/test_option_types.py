"""`Options` is written out so that editors can read it. These hold it to the option table."""

import os
from datetime import timedelta
from typing import Literal, get_args, get_origin, get_type_hints

import pytest
from numpy.typing import ArrayLike

from fzn_solver import Options
from fzn_solver.api.keywords import OPTION_BY_KEYWORD, request_of
from fzn_solver.options.methods import respelled

HINTS = get_type_hints(Options, localns={"ArrayLike": ArrayLike})
#: The keywords that no flag has.
ONLY_IN_PYTHON = {"regressor"}


def plain_type(option):
    if not option.value_syntax:
        return bool
    return str if option.choices else {"int": int, "float": float, "string": str}[option.kind]


def spellings(option):
    """Its choices, and the other names that the parser takes for them."""
    names = dict.fromkeys([*option.choices, "dom_wdeg", "dom_w_deg"])
    return [name for name in names if respelled(name, option.choices) in option.choices]


def line_for(name, option):
    if option.choices:
        kind = f"Literal{spellings(option)}".replace("'", '"')
    else:
        kind = "Path" if option.placeholder in ("FILE", "DIR") else plain_type(option).__name__
    return f"    {name}: {kind} | None"


def fits(hint, option):
    members = get_args(hint)
    literals = [each for each in members if get_origin(each) is Literal]
    if option.choices:
        is_right = {name for each in literals for name in get_args(each)} == set(spellings(option))
    else:
        is_right = plain_type(option) in members
    return is_right and type(None) in members


def corrections(hints, options):
    lines = [
        f"remove the line of {name}" for name in hints.keys() - options.keys() - ONLY_IN_PYTHON
    ]
    for name, option in options.items():
        if not fits(hints.get(name), option):
            action = "change this line to" if name in hints else "add this line"
            lines.append(f"{action}:\n{line_for(name, option)}")
    return lines


def test_the_types_are_those_of_the_option_table():
    if needed := corrections(HINTS, OPTION_BY_KEYWORD):
        heading = "In class Options, in fzn_solver/api/options.py,"
        pytest.fail("\n".join([heading, *needed]), pytrace=False)


def test_a_difference_is_reported_with_its_line():
    hints = HINTS | {"blame": Literal["auto"] | None, "old": int | None}
    del hints["work_limit"]
    assert {
        "add this line:\n    work_limit: float | None",
        'change this line to:\n    blame: Literal["auto", "failure", "analysis"] | None',
        "remove the line of old",
    } <= set(corrections(hints, OPTION_BY_KEYWORD))


@pytest.mark.parametrize(
    ("name", "value", "word"),
    [
        ("time_limit", timedelta(seconds=2), "2s"),
        ("deep_job", timedelta(seconds=2), "2000ms"),
        ("free_without", ("lns", "lp"), "lns,lp"),
        ("trace", type("Place", (os.PathLike,), {"__fspath__": lambda _: "here"})(), "here"),
    ],
)
def test_the_richer_types_mean_what_their_text_does(name, value, word):
    assert request_of({name: value}) == request_of({name: word}) != request_of({})
