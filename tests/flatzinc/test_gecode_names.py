"""The constraints of Gecode's library mean here what they mean to Gecode."""

import shutil

import pytest

from fzn_solver import InputError, solve
from fzn_solver.flatzinc.gecode_names import NATIVES
from tests.support.commands import run_command

DECLARATIONS = """
    var 1..4: x1; var 1..4: x2; var 1..4: x3; var 1..3: y1; var 1..3: y2; var 0..2: y3;
    var bool: b1; var bool: b2; var bool: b3;
    array [1..3] of var int: x :: output_array([1..3]) = [x1, x2, x3];
    array [1..3] of var int: y :: output_array([1..3]) = [y1, y2, y3];
    array [1..3] of var bool: b :: output_array([1..3]) = [b1, b2, b3];
"""
ARGUMENTS = {
    "all_different_int": "x",
    "among": "y1, x, {1, 3}",
    "array_bool_lq": "[b1, b2], [b3, true]",
    "array_bool_lt": "[b1, b2], [b3, true]",
    "array_int_lq": "x, y",
    "array_int_lt": "x, y",
    "at_least_int": "2, x, 3",
    "at_most_int": "1, x, 3",
    "count": "x, y1, y3",
    "cumulatives": "x, [2, 1, 3], [1, 2, 2], y1",
    "decreasing_bool": "b",
    "decreasing_int": "x",
    "gecode_bin_packing_load": "y, x, [1, 2, 1], 2",
    "gecode_circuit": "2, x",
    "gecode_global_cardinality": "x, [3, 1], [y1, y3]",
    "gecode_global_cardinality_closed": "x, [3, 1], [y1, y3]",
    "gecode_int_pow": "y1, 2, x1",
    "gecode_maximum_arg_int_offset": "y, 2, x1",
    "gecode_minimum_arg_int_offset": "y, 2, x1",
    "gecode_nooverlap": "[x1, x2], [2, 3], [y1, y2], [1, 2]",
    "gecode_precede": "x, 3, 1",
    "gecode_regular": "x, 2, 3, [1, 2, 0, 2, 0, 1], 1, {2}",
    "gecode_table_bool": "b, [true, false, true, false, false, true]",
    "gecode_table_int": "y, [3, 1, 2, 2, 2, 0]",
    "global_cardinality_low_up": "x, [3, 1], [1, 0], [2, 1]",
    "global_cardinality_low_up_closed": "x, [3, 1], [1, 0], [2, 1]",
    "increasing_bool": "b",
    "increasing_int": "x",
    "inverse_offsets": "x, 2, y, 1",
    "nvalue": "y1, x",
}


@pytest.mark.skipif(shutil.which("fzn-gecode") is None, reason="Gecode is not installed")
@pytest.mark.parametrize("name", NATIVES)
def test_the_solutions_are_gecodes(name, run_fzn, tmp_path):
    # Fixing the variables that it leaves out keeps the solutions few.
    spare = "int_lin_eq([1, 1, 1], x, 3)" if "bool" in name else "array_bool_and(b, true)"
    text = f"{DECLARATIONS} constraint {name}({ARGUMENTS[name]}); constraint {spare};solve satisfy;"
    ours = run_fzn(text, "-a", "--check")
    theirs = run_command(["fzn-gecode", "-a", tmp_path / "model.fzn"])

    def solutions(run):
        return sorted([solution[array] for array in "xyb"] for solution in run.solutions)

    assert solutions(ours) == solutions(theirs) != []


def test_json_has_them_too():
    text = """{"variables": {"n": {"type": "int"}},
        "solve": {"method": "minimize", "objective": "n"},
        "constraints": [{"id": "count", "args": [[4, 5, 4], 4, "n"]}]}"""
    assert solve(text=text, check=True).objective == 2


@pytest.mark.parametrize(
    ("constraint", "complaint"),
    [
        ("count([1], 1)", "count: expected 3 arguments, found 2"),
        ("gecode_regular([1], 1, [1], [1], 1, {1})", "gecode_regular: argument 3 must be"),
        ("decreasing_int(1)", "must be an array"),
    ],
)
def test_bad_arguments(constraint, complaint):
    with pytest.raises(InputError, match=complaint):
        solve(text=f"constraint {constraint}; solve satisfy;")


def test_a_boolean_table_may_hold_integers_as_the_library_declares(run_fzn):
    text = "var bool: b :: output_var; constraint gecode_table_bool([b, false], [1, 0, 0, 1]);"
    assert run_fzn(f"{text} solve satisfy;", "-a").values("b") == [True]
