import sys

import pytest

from fzn_solver.cli.original_input import flatzinc_input


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux shows MiniZinc's command")
def test_flatzinc_given_to_minizinc_keeps_its_values(minizinc, tmp_path):
    path = tmp_path / "a model.fzn"
    path.write_text("""
        int: n = 3; set of int: s = {1, 2};
        var 1..9: x :: output_var; var 1..9: y :: output_var = x; var 1..9: k :: output_var = 4;
        array [1..2] of var int: m :: output_array([1..1, 0..1]) = [y, k];
        constraint int_le(x, n); constraint set_in(y, s); solve maximize x;""")
    assert minizinc(path).solutions == [{"x": 2, "y": 2, "k": 4, "m": [2, 4]}]


@pytest.mark.parametrize(
    ("command", "expected"),
    [
        ("/usr/bin/minizinc -a --solver fzn-solver a.fzn", "a.fzn"),
        ("minizinc --fzn b.fzn -m a.fzn", "a.fzn"),
        ("minizinc --fzn a.fzn a.mzn", None),
        ("minizinc -o a.fzn -", None),
        ("minizinc a.fzn b.fzn", None),
        ("python script.py a.fzn", None),
    ],
)
def test_only_a_sole_input_counts(command, expected):
    assert flatzinc_input(command.split()) == expected
