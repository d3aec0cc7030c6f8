import copy
import json
from contextlib import suppress

import pytest

from fzn_solver import InputError, Solve, solve

DOCUMENT = {
    "variables": {
        "p": {"type": "int", "domain": [[1, 2], [5, 5]]},
        "q": {"type": "bool", "introduced": True, "defined": True},
        "r": {"type": "int", "rhs": "p"},
    },
    "arrays": {
        "v": {"a": ["p", 4]},
        "m": {"a": ["q", False], "ann": [{"id": "output_array", "args": [[{"set": [[0, 1]]}]]}]},
    },
    "constraints": [
        {"id": "set_in_reif", "args": ["p", {"set": [[2, 5]]}, "q"], "defines": "q"},
        {"id": "fzn_all_different_int", "args": [["r", 3]], "ann": ["domain"]},
    ],
    "output": ["v", "m", "r"],
    "solve": {
        "method": "maximize",
        "objective": "p",
        "ann": [{"id": "int_search", "args": ["v", "first_fail", "indomain_min", "complete"]}],
    },
    "version": "1.0",
}
TEXT = """
    var {1, 2, 5}: p; var bool: q; var int: r = p;
    array [1..2] of var int: v :: output_array([1..2]) = [p, 4];
    array [1..2] of var bool: m :: output_array([0..1]) = [q, false];
    var int: unused = 0;
    constraint set_in_reif(p, 2..5, q);
    solve :: int_search(v, first_fail, indomain_min, complete) maximize p;
"""


def test_it_gives_what_the_text_gives(run_fzn):
    printed = run_fzn("\ufeff\r\n " + json.dumps(DOCUMENT), "-a")
    lines = [line for line in printed.stdout.splitlines() if not line.startswith("r =")]
    assert lines == run_fzn(TEXT, "-a").stdout.splitlines()
    assert (printed.values("r"), printed.stderr) == ([1, 2, 5], "")


def test_strings_in_annotations():
    search = [{"id": "adaptive_search", "args": ["v", {"string": "abs"}]}]
    with pytest.raises(InputError, match="unknown heuristic 'abs'"):
        solve(text=json.dumps(DOCUMENT | {"solve": {"method": "satisfy", "ann": search}}))


@pytest.mark.parametrize(
    ("old", "new", "complaint"),
    [
        ('"version"', "version", "bad JSON"),
        ('"bool"', '"float"', "only int and bool"),
        ('"rhs": "p"', '"rhs": "z"', "'z' is not declared"),
        ('"r": {', '"r%s": {', "is not a name"),
        ('"v": {', '"p": {', "declared twice"),
        ("[5, 5]", f"[5, {2**63}]", "64 bits"),
        ("[5, 5]", "[5, 1" + "0" * 5000 + "]", "64 bits"),
        ("[5, 5]", "[5]", "found a list of length 1"),
        ("[5, 5]", '[5, "5"]', 'integers, not at "5"'),
        ('"complete"', "[" * 300 + "]" * 300, "nested more than 200"),
        ('"complete"', "[" * 100_000 + "]" * 100_000, "nested more than 200"),
        ('"maximize"', '"maximise"', "satisfy, minimize or maximize"),
        ('"set_in_reif"', '"set_on"', "unknown constraint"),
    ],
    ids=range(13),
)
def test_errors_name_their_cause(old, new, complaint):
    with pytest.raises(InputError, match=complaint):
        solve(text=json.dumps(DOCUMENT).replace(old, new))


def places(node, path=()):
    yield path
    if isinstance(node, dict | list):
        for key in node if isinstance(node, dict) else range(len(node)):
            yield from places(node[key], (*path, key))


@pytest.mark.parametrize("stranger", [None, True, -7, 0.5, "q", "v", [], [[]], {}, {"set": []}])
def test_any_misplaced_value_solves_or_is_refused(stranger):
    solved = 0
    for *parents, last in list(places(DOCUMENT))[1:]:
        document = node = copy.deepcopy(DOCUMENT)
        for key in parents:
            node = node[key]
        node[last] = stranger
        with suppress(InputError):
            solved += bool(list(Solve(text=json.dumps(document), check=True, node_limit=99)))
    assert 0 < solved < len(list(places(DOCUMENT))) - 1
