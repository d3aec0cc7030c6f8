import copy
import json
import random
from contextlib import suppress

import pytest

from fzn_solver import InputError, Solve, solve
from fzn_solver.errors import Stopped
from fzn_solver.flatzinc.intset import IntSet
from fzn_solver.flatzinc.json_reader import read_json_model
from tests.flatzinc.test_reader_against_grammar import summary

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
        ('"bool"', '"string"', "the types are int, bool, float and set of int"),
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


def read(document):
    return read_json_model(json.dumps(document).encode())


def shuffled(node, rng):
    """The variables keep their order, which is the order of the default search."""
    if isinstance(node, list):
        return [shuffled(each, rng) for each in node]
    if not isinstance(node, dict):
        return node
    keys = list(node) if "p" in node else rng.sample(list(node), len(node))
    return {key: shuffled(node[key], rng) for key in keys}


def test_keys_come_in_any_order():
    rng, expected = random.Random(0), summary(read(DOCUMENT))
    assert {summary(read(shuffled(DOCUMENT, rng))) for _ in range(300)} == {expected}


LINES = """{"solve": {"method": "satisfy"},
  "constraints": [
    {"id": "int_le", "args": ["x", 2]},
    {"id": "int_ne", "args": ["x", "é"]}],
  "variables": {
    "x": {"type": "int"},
    "\\u00e9": {"type": "int"}}}"""


def test_items_know_their_lines():
    model = read_json_model(LINES.encode())
    assert [item.line for item in (*model.constraints, *model.variables)] == [3, 4, 6, 7]
    assert model.solve_line == 1


@pytest.mark.parametrize(
    ("old", "new", "place", "complaint"),
    [
        ('"é"]', '"é", "y"]', (4, 41), "'y' is not declared"),
        ("2]", "2,]", (3, 38), "bad JSON: expected a value, but found ']'"),
        ("2]", "[[2]]]", (3, 37), "expected a FlatZinc value, found a list of length 1"),
        ('"int_le"', "7", (3, 12), "expected a name, found 7"),
        ('"id": "int_le", ', "", (3, 5), "needs 'id' and 'args'"),
        ('"x": {', '"x: {', (6, 11), "expected ':'"),
        ('"\\u00e9"', '"\\u00"', (7, 5), "invalid escape"),
        ('"\\u00e9"', '"x"', (7, 5), "'x' is declared twice"),
        ('"int"},', '"int", "rhs": true},', (6, 33), "'x' must be an integer"),
        ('"int"},', '"set of bool"},', (6, 5), "the types are"),
        ('"constraints"', '"solve"', (2, 3), "'solve' is given twice"),
        ('"solve"', '"solved"', (7, 31), "needs 'solve'"),
        ("}}}", "}}} 1", (7, 33), "expected the end of the file"),
    ],
    ids=range(13),
)
def test_errors_have_a_place(old, new, place, complaint):
    with pytest.raises(InputError, match=complaint) as caught:
        read_json_model(LINES.replace(old, new).encode())
    assert (caught.value.line, caught.value.column) == place


def test_a_file_cut_short_anywhere_is_refused():
    data = LINES.encode()
    for length in range(len(data)):
        with pytest.raises(InputError, match="bad JSON"):
            read_json_model(data[:length])


def test_what_minizinc_writes_beyond_json():
    model = read_json_model(
        b"""{"variables": {
          "x": {"type": "int", "domain": [[-infinity, 0], [2, +infinity]], "ann": ["'a b'"]},
          "b": {"type": "bool", "domain": [[true, true]], "ann": ["var_is_introduced"]}},
        "arrays": {"e": {"a": []}, "f": {"a": [1.5e+20, -infinity]}},
        "constraints": [{"id": "p", "args": [{"set": [[false, true]]}, {"set": [[7, 9], [1, 6]]}],
          "ann": ["bounds_propagation", {"id": "q", "args": [{"set": [[0.5, infinity]]}]}]}],
        "output": ["e"],
        "solve": {"method": "satisfy", "ann": [{"id": "a b", "args": [{"string": "\r\\n"}]}]}}"""
    )
    x, b = model.variables
    assert (x.domain, b.domain) == (IntSet.of([1]).complement(), IntSet.of([1]))
    assert (x.is_introduced, b.is_introduced) == (False, True)
    assert model.constraints[0].args == (IntSet.between(0, 1), IntSet.between(1, 9))
    assert model.constraints[0].consistency == "bounds"
    assert model.outputs == [("e", [], (IntSet(),), None)]
    assert model.search == [("a b", ("\r\n",))]


def test_a_quoted_name_is_printed_as_it_is(run_fzn):
    variables = {"'é%s'": {"type": "int", "rhs": 3}}
    document = {"variables": variables, "output": ["'é%s'"], "solve": {"method": "satisfy"}}
    for text in (json.dumps(document), "var 3..3: 'é%s' :: output_var; solve satisfy;"):
        assert run_fzn(text).stdout == "'é%s' = 3;\n----------\n"


@pytest.mark.parametrize("sort_keys", [False, True])
def test_checkpoints_keep_coming_and_can_stop_it(sort_keys):
    constraints = DOCUMENT["constraints"] * 10_000
    data = json.dumps(DOCUMENT | {"constraints": constraints}, sort_keys=sort_keys).encode()
    calls = []
    read_json_model(data, lambda: calls.append(None))
    assert len(calls) >= (1 + sort_keys) * (len(data) // 70_000)

    def stop():
        raise Stopped

    with pytest.raises(Stopped):
        read_json_model(data, stop)
