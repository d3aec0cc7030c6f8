import json
import threading
import time

import pytest

from fzn_solver.bench.inputs import configurations
from fzn_solver.bench.inputs.problems import find_problems
from fzn_solver.bench.records import RunKey
from fzn_solver.bench.running.checkers import Checker, available_checkers, checkers_for
from fzn_solver.bench.running.checking import CheckJob
from fzn_solver.bench.running.supervisor import Call, supervise
from fzn_solver.cli.configuration import solver_configuration
from tests.bench.support import fake_solver, write

RICH = """
include "globals.mzn";
enum Colour = {Red, Green};
enum Slot = anon_enum(2);
array[Colour, 0..1] of var 1..4: grid;
var set of Colour: chosen;
var Slot: slot;
var opt 1..3: maybe;
array[1..0] of var int: nothing;
var bool: 'odd name';
constraint all_different(grid) /\\ card(chosen) = 1 /\\ absent(maybe);
solve maximize 2 * grid[Red, 0] + grid[Green, 1];
"""
PARTLY_SHOWN = """
var 1..3: shown :: add_to_output;
var 1..3: hidden;
var int: double :: add_to_output = 2 * shown;
int: later :: output_only :: add_to_output = fix(hidden) + 1;
constraint shown != hidden;
solve maximize 3 * shown + hidden;
"""
# With x assigned, lb(x) is its value, and the model has no solution.
REFLECTIVE = "var 1..5: x; int: low = lb(x); constraint x > low; solve minimize x;"


@pytest.fixture
def checkers(tmp_path):
    return available_checkers(configurations.from_file(fake_solver(tmp_path, "own")), tmp_path)


def check(model, solution, checkers, seconds=30):
    job = CheckJob(RunKey("i", "s", 1), find_problems([model])[0], solution, checkers, seconds)
    return job.perform(threading.Event())


@pytest.mark.parametrize(
    ("text", "forgeries"),
    [
        (
            RICH,
            [
                ("_objective = 11", "_objective = 10"),
                ("Red: 4, ", "Red: 3, "),
                ("maybe = <>", "maybe = 1"),
            ],
        ),
        (PARTLY_SHOWN, [("_objective = 11", "_objective = 12"), ("double = 6", "double = 4")]),
        (REFLECTIVE, [("2", "1"), ("2", "6")]),
    ],
    ids=["rich", "partly shown", "reflective"],
)
def test_right_solutions_pass_and_forgeries_do_not(tmp_path, checkers, text, forgeries):
    model = write(tmp_path / "m.mzn", text)
    call = Call(checkers[1].configuration, [model], [], 1, 30, None)
    solution = supervise(call, threading.Event()).transcript.solution
    assert check(model, solution, checkers[:1]).verdict == "passed"
    for right, wrong in forgeries:
        assert right in solution
        assert check(model, solution.replace(right, wrong), checkers[:1]).verdict == "wrong"


@pytest.mark.parametrize(
    ("declaration", "search"),
    [
        ("", "heuristic_search(x)"),
        ("", 'seq_search([adaptive_search(x, "chs"), bandit_search(x, "ast", "chs,dom")])'),
        ("", 'perturbed_search([| x[1] | x[2] |], "dom", "moss")'),
        ("annotation heuristic_search(array[int] of var int: x);", "heuristic_search(x)"),
    ],
)
def test_a_model_with_our_annotations_is_checked(tmp_path, declaration, search):
    own = configurations.from_fields(json.loads(solver_configuration()), tmp_path)
    text = f"array[1..2] of var 1..3: x; constraint x[1] < x[2]; solve :: {search} satisfy;"
    model = write(tmp_path / "m.mzn", declaration + text)
    for checker in available_checkers(own, tmp_path):
        assert check(model, "x = [1, 2];\n", (checker,)).verdict == "passed"
        assert check(model, "x = [2, 1];\n", (checker,)).verdict == "wrong"


def test_a_rounded_float_is_not_called_wrong(tmp_path, checkers):
    model = write(tmp_path / "m.mzn", "var 0.0..1.0: x; constraint 3 * x = 1;")
    assert check(model, "x = 0.333;\n", checkers[:1]).verdict == "unchecked"


@pytest.mark.parametrize(("step", "note"), [("sleep:60", "out of time"), ("unsat", "rejects it")])
def test_a_stuck_or_untrusted_checker_condemns_nothing(tmp_path, step, note):
    model = write(tmp_path / "m.mzn", PARTLY_SHOWN)
    fake = configurations.from_file(fake_solver(tmp_path, "checker", step, stdFlags=[]))
    started = time.monotonic()
    result = check(model, "shown = 3;\n", (Checker(fake, trusted=False),), seconds=2)
    assert (result.verdict, result.note) == ("unchecked", f"not checked (checker: {note})")
    assert time.monotonic() - started < 10


def test_another_solver_checks_first(checkers):
    def names(author):
        return [checker.name for checker in checkers_for(author.configuration, checkers)]

    assert names(checkers[0]) == ["own", "Gecode"]
    assert names(checkers[-1]) == ["Gecode", "Gecode"]


@pytest.mark.parametrize("kind", ["symmetry_breaking", "redundant", "implied"])
def test_a_solver_may_ignore_optional_constraints(tmp_path, kind):
    own = configurations.from_fields(json.loads(solver_configuration()), tmp_path)
    text = f"var 1..3: x; var 1..3: y; constraint x != y /\\ {kind}_constraint(x < y);"
    model = write(tmp_path / "m.mzn", text)
    for checker in available_checkers(own, tmp_path):
        checks = [check(model, f"x = {x};\ny = 2;\n", (checker,)) for x in (1, 3, 2)]
        assert [(each.verdict, each.relaxed) for each in checks] == [
            ("passed", False),
            ("passed", True),
            ("wrong", False),
        ]


def test_the_solution_does_not_narrow_the_bounds_that_a_constraint_reads(tmp_path, checkers):
    text = "var 1..5: x; var 1..5: y; constraint y = ub(x); solve minimize x;"
    model = write(tmp_path / "model.mzn", text)
    assert check(model, "x = 1;\ny = 5;\n_objective = 1;\n", checkers).verdict == "passed"
    assert check(model, "x = 2;\ny = 4;\n_objective = 2;\n", checkers).verdict == "wrong"
