"""Floats and sets as users write them, through the real compiler."""

import pytest

from fzn_solver.cli.source_lines import inputs
from tests.support.commands import COMPLETE


@pytest.mark.parametrize(
    ("model", "values"),
    [
        ("var 0..9: y; constraint 0.1 * y = 0.3;", [3]),
        ("var 0..4: y; constraint 0.7 * y > 2.1 \\/ 0.1 * y < 0.1;", [0, 4]),
        ("var 0..3: a; var 1..2: n; var 0.4..1.0: y = a / (n + 3);", [0.4, 0.5, 0.6, 0.75]),
        ("var 1..2: i; var 1..2: n; var 0.0..2.9: y = [1.5, 0.25][i] * n;", [0.25, 0.5, 1.5]),
        ("var 0..1: i; var 0..1: j; var 0.0..9.0: y ="
         "array2d(0..1, 0..1, [0.5, i, 2.5, j / 4])[i, j];", [0.0, 0.25, 0.5, 2.5]),
        ("var -1..1: a; var 0.0..9.0: y = max([abs(0.5 * a - 0.1), 0.45, a / 8]);", [0.45, 0.6]),
        ("var 0..2: a; var 0.0..9.0: y ="
         "if a = 0 then 0.5 elseif a < 2 then a / 4 else 7.5 endif;", [0.25, 0.5, 7.5]),
        ("var bool: b; var 0.0..9.0: y;"
         "constraint (b -> y = 1.5) /\\ (not b -> y = 2.5);", [1.5, 2.5]),
        ("var {1.5, 2.25, 4.0}: y; var 1..2: k; constraint y + k <= 3.25;", [1.5, 2.25]),
    ],
)  # fmt: skip
def test_decimals(minizinc, model, values):
    run = minizinc(model + 'output ["y = \\(y);\\n"];', "-a", "--check")
    assert (sorted(run.values("y")), run.status) == (values, COMPLETE)
    assert "rounded" not in run.stderr


@pytest.mark.parametrize(
    ("constraint", "complaint"),
    [
        ("f[1, 1] * f[1, 2] >= 0.5", "is continuous"),
        ("max(f) - min(f) >= 0.5", "is continuous"),
        ("f[i, i] + f[1, i] >= 0.5", "is continuous"),
        ("sqrt(i) + i / 2 >= 2", "sqrt at model.mzn:2 (in a constraint on 'i') is not linear"),
    ],
)
def test_a_refusal_is_in_the_users_terms(minizinc, constraint, complaint):
    model = f"int: n; array[1..n, 1..n] of var 0.0..1.0: f; var 1..n: i;\nconstraint {constraint};"
    run = minizinc(model, "-D", "n = 2", "-a", check=False)
    assert run.returncode != 0
    assert complaint in run.stderr
    assert "model.mzn:2" in run.stderr
    assert "Gecode" in run.stderr
    assert "mznfile" not in run.stderr


def test_a_reified_float_domain_is_defined(minizinc):
    model = """var 0..6: x; var bool: b; constraint not b;
        constraint float_dom_reif(x / 2, [0.5, 1.0, 2.5, 2.5], b);"""
    assert sorted(minizinc(model, "-a").values("x")) == [0, 3, 4, 6]


SET_CASES = [
    (["partition"], "partition_set(s, 0..2)"),
    (["disjoint", "union"], "all_disjoint(s) /\\ card(array_union(s)) = 2"),
    (["channel"], "int_set_channel(x, s)"),
    (["of_values"], "s[2] = {x[0], x[1]} /\\ s[3] = s[2] symdiff {x[2]}"),
    ([], "(partition_set(s, 0..1) \\/ int_set_channel(x, s)) /\\ (x[0] = 2 <-> all_disjoint(s))"),
]


@pytest.mark.parametrize(("natives", "constraint"), SET_CASES)
def test_globals_on_sets(minizinc, assert_matches_decomposition, natives, constraint):
    model = f"""include "globals.mzn"; array[2..3] of var set of 0..2: s;
        array[0..2] of var 1..3: x; constraint {constraint};"""
    flat = minizinc(model, "-c", "--output-fzn-to-stdout", "--no-output-ozn").stdout
    assert all(f"fzn_solver_set_{native}" in flat for native in natives)
    assert assert_matches_decomposition(model) > 0


def test_the_second_compilation_is_given_only_inputs():
    words = [
        "--solver",
        "s",
        "-o",
        "out.json",
        "m.mzn",
        "-Dn=1",
        "-t",
        "9",
        "--fzn",
        "a.fzn",
        "d.dzn",
    ]
    assert inputs(words) == ["--solver", "s", "m.mzn", "-Dn=1", "d.dzn"]


def test_the_functions_of_nosets_are_kept(minizinc):
    model = """include "nosets.mzn"; var set of 1..3: s; constraint setarray2bools([s])[3];
        constraint set2bools(s)[1] /\\ not set2bools(s, 0..2)[2];"""
    assert minizinc(model, "-a").values("s") == ["{1,3}"]


def test_sets_are_ordered_as_the_compiler_orders_them(minizinc):
    model = """include "nosets.mzn"; var set of 1..3: s; var set of 2..4: t; var bool: b;
        constraint b <-> s < t; output ["right = \\(fix(b) = (fix(s) < fix(t)));\\n"];"""
    assert minizinc(model, "-a", "--non-unique").values("right") == [True] * 64
