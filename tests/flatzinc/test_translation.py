"""Floats and sets at the edges that random models do not reach."""

import json
from fractions import Fraction

import pytest

from fzn_solver import InputError, Solve, Status, solve
from fzn_solver.errors import SolverFault
from fzn_solver.flatzinc.loading import parse
from fzn_solver.flatzinc.translation.numbers import number_of
from fzn_solver.flatzinc.translation.signatures import ON_FLOATS, ON_SETS
from fzn_solver.posting.verification_as_written import verify_as_written
from tests.support.commands import COMPLETE, ROOT

PRICE = """
    var 0..9: n; var float: x; var float: y :: output_var;
    constraint int2float(n, x); constraint float_lin_eq([0.0000001, -1.0], [x, y], -0.25);
"""
SETS = """
    var set of 2..4: a; var set of {1, 9}: b; var set of 3..6: c;
    array[1..4] of var set of int: s :: output_array([1..4]) = [a, b, c, {7}];
    constraint set_card(a, 1); constraint set_card(b, 1); constraint set_card(c, 1);
    constraint set_ne(a, c);
"""


def every(text, name, **options):
    return [
        each.values[name] for each in Solve(text=text, all_solutions=True, check=True, **options)
    ]


@pytest.mark.parametrize(
    ("value", "meant"),
    [
        (4.199999999999999, "4.2"),
        (0.1 + 0.2, "0.3"),
        (-0.3333333333333333, "-1/3"),
        (1234.56 / 7, "123456/700"),
        (1000.01 - 1000, "0.01"),
        (12345678901.23, "12345678901.23"),
        (0.299999999, "0.299999999"),
        (0.33333333333, "0.33333333333"),
        (1e-30, "1e-30"),
        (2**0.5, None),
        (27.88332022302148, None),
    ],
)
def test_a_constant_is_read_as_it_was_meant(value, meant):
    number = number_of(value)
    assert (number.fraction, number.is_exact) == (Fraction(meant or value), meant is not None)


@pytest.mark.parametrize(
    ("limit", "most"),
    [(0.3, 3), (0.3 - 1e-16, 3), (0.299999999, 2), (0.3 - 0.1 - 0.2, 0), (0.2**0.5, 4)],
)
def test_only_the_compilers_errors_are_forgiven(limit, most):
    text = f"""var 0..9: n :: output_var; var float: x; constraint int2float(n, x);
        constraint float_lin_le([0.1], [x], {limit}); solve maximize n;"""
    assert solve(text=text, check=True).objective == most


def test_the_objective_is_a_float_wherever_it_is_shown(run_fzn, tmp_path):
    trace = tmp_path / "trace.jsonl"
    run = run_fzn(PRICE + "solve maximize y;", "-s", "--work-limit", "9", "--trace", trace, "-v")
    assert (run.values("y"), run.status) == ([0.2500009], COMPLETE)
    assert run.statistics["objective"] == run.statistics["objectiveBound"] == 0.2500009
    assert run.statistics["objectiveTrace"].endswith(":0.2500009")
    assert json.loads(trace.read_text().splitlines()[-1])["objective"] == 0.2500009
    assert "2500009" not in run.stderr.replace("0.2500009", "")


def test_an_open_bound_is_a_float_too():
    result = solve(
        text=PRICE + "solve :: int_search([n], input_order, indomain_min) maximize y;", node_limit=2
    )
    assert result.status == Status.SATISFIED
    assert result.objective < result.statistics["objectiveBound"] == 0.2500009


def test_floats_and_sets_are_printed_as_such(run_fzn):
    run = run_fzn("""
        var 2.0..2.0: x :: output_var; var set of 1..5: s :: output_var; var bool: p :: output_var;
        array[1..2] of var float: xs :: output_array([1..2]) = [x, 3];
        array[1..3] of var set of int: ss :: output_array([0..2]) = [s, {}, 1..3];
        constraint set_eq(s, {2, 4}); constraint set_in_reif(2, s, p); solve minimize 1.5;
    """, "-s")  # fmt: skip
    assert (
        "x = 2.0;\ns = {2,4};\np = true;\nxs = array1d(1..2, [2.0, 3.0]);\n"
        "ss = array1d(0..2, [{2,4}, {}, 1..3]);\n"
    ) in run.stdout
    assert run.statistics["objective"] == 1.5


@pytest.mark.parametrize(
    ("search", "first"),
    [
        ("float_search([y], 0.1, input_order, indomain_reverse_split, complete)", 0.2500009),
        ("float_search([1.5, y, x], 0.1, smallest, indomain_split)", 0.25),
        ("seq_search([warm_start([y, 1.5], [0.2500004, 1.5])])", 0.2500004),
    ],
)
def test_searches_on_floats(search, first):
    result = solve(text=f"{PRICE} solve :: {search} satisfy;")
    assert (result.values["y"], result.warnings) == (first, ())


@pytest.mark.parametrize(
    ("choices", "first"),
    [
        ("input_order, indomain_min", (2, 1, 3)),
        ("input_order, indomain_max", (4, 9, 6)),
        ("input_order, outdomain_min", (4, 9, 6)),
        ("input_order, outdomain_max", (2, 1, 3)),
        ("input_order, indomain_median", (3, 1, 4)),
        ("largest, outdomain_median", (4, 9, 6)),
    ],
)
def test_set_search_chooses_an_element(choices, first):
    result = solve(text=f"{SETS} solve :: set_search(s, {choices}, complete) satisfy;")
    assert (result.values["s"], result.warnings) == ([{e} for e in (*first, 7)], ())


@pytest.mark.parametrize(
    ("choice", "slowest_first"),
    [
        ("first_fail", [1, 0, 2]),
        ("anti_first_fail", [2, 0, 1]),
        ("smallest", [1, 0, 2]),
        ("largest", [1, 2, 0]),
    ],
)
def test_set_search_chooses_a_set(choice, slowest_first):
    text = f"{SETS} solve :: set_search(s, {choice}, indomain_min) satisfy;"
    found = every(text.replace("constraint set_ne(a, c);", ""), "s", nogoods="none")
    first_change = [next(n for n, s in enumerate(found) if s[i] != found[0][i]) for i in range(3)]
    assert sorted(range(3), key=first_change.__getitem__, reverse=True) == slowest_first
    assert len(found) == 3 * 2 * 4


@pytest.mark.parametrize("choices", ["dom_w_deg, indomain", "first_fail, indomain_random"])
def test_other_set_searches_find_every_solution(choices):
    assert len(every(f"{SETS} solve :: set_search(s, {choices}) satisfy;", "s")) == 2 * (12 - 2)


def test_a_warm_start_on_sets():
    text = f"{SETS} solve :: warm_start(s, [{{3}}, {{9}}, {{5}}, {{7}}]) satisfy;"
    assert solve(text=text).values["s"] == [{3}, {9}, {5}, {7}]


@pytest.mark.parametrize(
    ("text", "solution"),
    [(PRICE, "y = 0.2500004;"), (SETS, "s = array1d(1..4, [3..3, {9}, { 5 }, {7}]);")],
)
def test_a_known_solution(text, solution, tmp_path):
    (tmp_path / "known").write_text(solution)
    result = solve(text=text + "solve satisfy;", debug_solution=str(tmp_path / "known"))
    assert result.statistics["debugChecks"] > 0
    (tmp_path / "known").write_text("y = {1};\ns = array1d(1..4, [{3}, {8}, {5}, {7}]);")
    with pytest.raises(InputError, match="of its type and domain"):
        solve(text=text + "solve satisfy;", debug_solution=str(tmp_path / "known"))


def test_a_constant_set_may_be_infinite():
    text = """var set of -1..2: s :: output_var; constraint set_subset(s, 1..infinity);
        constraint set_lt(s, 1..1000000000000); constraint set_ne(s, 0..infinity); solve satisfy;"""
    assert sorted(map(sorted, every(text, "s"))) == [[], [1], [1, 2]]


def test_an_integer_without_bounds_may_have_a_price():
    text = PRICE.replace("0..9", "int") + "constraint float_le(0.3, y); solve minimize y;"
    assert solve(text=text, check=True).objective == 0.3


def test_a_large_product_is_rounded():
    text = """var 1..2: i; var 999999998..999999999: n; var float: x; var float: a; var float: y;
        constraint array_float_element(i, [1.414213562373095, 1.732050807568877], a);
        constraint int2float(n, x); constraint float_times(a, x, y); solve maximize y;"""
    result = solve(text=text, check=True)
    stated = float(result.warnings[0].split()[-1])
    assert abs(result.objective - 3**0.5 * 999999999) <= stated <= 100


def test_rounded_coefficients_are_small_enough_for_the_relaxation():
    text = """var 1..2: i; var float: x; var float: a; var float: y; constraint int2float(i, x);
        constraint array_float_element(i, [141.4213562373095, 1732.050807568877], a);
        constraint float_times(x, 223.606797749979, y);
        constraint float_lin_le([22360.6797749979], [x], 30000.0); solve satisfy;"""
    model = parse(text.encode())
    arrays = [each for c in model.constraints for each in c.args if isinstance(each, list)]
    assert 10**11 < max(abs(x) for each in arrays for x in each if isinstance(x, int)) <= 2**40
    assert 0 < model.translation.tolerance < 1e-6


def test_the_tolerance_covers_the_very_worst_case():
    text = """var -2..1: n; var float: x; var float: y :: output_var; constraint int2float(n, x);
        constraint float_lin_eq([1.6, 1e-300, 1.5], [x, x, y], 0.6); solve satisfy;"""
    assert sorted(every(text, "y")) == pytest.approx([-2 / 3, 0.4, 22 / 15, 38 / 15], abs=1e-9)


def test_search_is_on_the_integers_even_if_only_a_float_is_printed():
    text = """var 0..3: m; var 0..3: n; var float: a; var float: b; var float: y :: output_var;
        constraint int2float(m, a); constraint int2float(n, b); constraint float_lin_eq(
        [1.414213562373095, -1.732050807568877, -1.0], [a, b, y], 0.0); solve satisfy;"""
    assert len(every(text, "y", nogoods="none", node_limit=100)) == 16


def test_a_function_of_constants_is_computed():
    text = (
        "var 4.0..4.0: x; var float: y :: output_var; constraint float_sqrt(x, y); solve satisfy;"
    )
    assert every(text, "y") == [2.0]
    assert every(text.replace("4.0", "-4.0"), "y") == []


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("var 0.0..1.0: z; constraint float_le(y, z);", "'z' is continuous.*HiGHS"),
        ("var 0.0..1.0: z :: output_var;", "'z' is continuous"),
        ("var float: z; var bool: b; constraint float_eq_reif(z, y, b);", "'z' is continuous"),
        ("var float: z; constraint float_exp(y, z);", "exp .*'y'.* is not linear.*Gecode"),
        ('var float: z; constraint float_pow(y, 0.5, z) :: mzn_constraint_name("root");', '"root"'),
        (
            "var int: k; var float: z; constraint int2float(k, z);"
            "constraint float_lin_le([1.414213562373095, 1.0], [z, y], 3.0);",
            "Give 'k' tighter bounds",
        ),
        ("var float: z; constraint float_times(y, 1e300, z);", "cannot be scaled"),
        ("var {1e300, 2.5}: z;", "'z' has values too large"),
        ("constraint float_le(y, 1e999);", "argument 2 must be a float"),
        ("constraint float_lin_eq([1.0], [x, y], 1.0);", "1 coefficients for 2 variables"),
        ("constraint float_dom(y, [1.0]);", "two ends"),
        ("constraint int_le(y, 1);", "argument 1 must be an integer"),
        ("constraint set_card(y, 1);", "argument 1 must be a set"),
        ("constraint set_union({1}, {2});", "expected 3 arguments"),
        ("var set of int: s;", "'s' may hold any integer"),
        ("var set of 1..100000000: s;", "'s' takes the sets past the limit"),
        ("set of int: s :: output_var = 1..infinity;", "'s' cannot be output"),
    ],
)
def test_refusals(text, complaint):
    with pytest.raises(InputError, match=complaint):
        solve(text=f"{PRICE} {text} solve satisfy;")


@pytest.mark.parametrize(
    ("constraint", "right", "wrong"),
    [
        ("float_lin_lt([0.1], [x], 0.3)", [2, 0], [3, 0]),
        ("float_le_reif(x, 3.0, false)", [4, 0], [3, 0]),
        ("set_in(n, s)", [3, 1], [3, 0]),
    ],
)
def test_the_check_is_of_the_constraints_as_written(constraint, right, wrong):
    text = f"""var 0..9: n; var set of 3..3: s; var float: x; constraint int2float(n, x);
        constraint {constraint}; solve satisfy;"""
    translation = parse(text.encode()).translation
    verify_as_written(translation, right)
    with pytest.raises(SolverFault, match=constraint.partition("(")[0]):
        verify_as_written(translation, wrong)


def test_every_constraint_is_documented():
    page = (ROOT / "docs" / "decimals-and-sets.md").read_text("utf-8")
    names = {name.removesuffix("_reif").removesuffix("_imp") for name in ON_FLOATS | ON_SETS}
    assert {name for name in names if name.startswith("fzn_") and f"`{name}`" not in page} == set()
