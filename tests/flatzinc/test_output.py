import math

import pytest

from fzn_solver.flatzinc.output import SolutionFormat, format_outcome, format_statistics
from fzn_solver.flatzinc.reader import read_model


def test_a_solution_echoes_index_sets_and_spells_booleans():
    model = read_model(b"""
        var int: x :: output_var;
        var bool: b :: output_var;
        var int: hidden;
        array [1..4] of var int: m :: output_array([0..1, -2..-1]) = [x, 6, 7, hidden];
        array [1..2] of var bool: bs :: output_array([1..2]) = [b, true];
        array [1..0] of var int: e :: output_array([1..0]) = [];
        solve satisfy;
    """)
    assert SolutionFormat(model).render([-3, 0, -3, 6, 7, 1, 0, 1]).splitlines() == [
        "x = -3;",
        "b = false;",
        "m = array2d(0..1, -2..-1, [-3, 6, 7, 1]);",
        "bs = array1d(1..2, [false, true]);",
        "e = array1d(1..0, []);",
        "----------",
    ]


def test_a_solution_without_outputs_is_its_separator():
    assert SolutionFormat(read_model(b"solve satisfy;")).render([]) == "----------\n"


@pytest.mark.parametrize(
    ("has_solution", "is_exhausted", "line"),
    [
        (True, True, "==========\n"),
        (True, False, ""),
        (False, True, "=====UNSATISFIABLE=====\n"),
        (False, False, "=====UNKNOWN=====\n"),
    ],
)
def test_outcomes(has_solution, is_exhausted, line):
    assert format_outcome(has_solution=has_solution, is_exhausted=is_exhausted) == line


def test_statistics_are_minizinc_literals():
    statistics = {"nodes": 2**62, "solveTime": 0.12345678, "mode": 'a "b"', "bound": math.inf}
    assert format_statistics(statistics).splitlines() == [
        "%%%mzn-stat: nodes=4611686018427387904",
        "%%%mzn-stat: solveTime=0.123457",
        '%%%mzn-stat: mode="a \\"b\\""',
        "%%%mzn-stat-end",
    ]
