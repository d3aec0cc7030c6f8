"""Kinds of input on which FlatZinc solvers are known to go wrong."""

import signal
import subprocess
import time
from itertools import combinations, product

import pytest

from fzn_solver.errors import InputError
from tests.support.commands import (
    COMPLETE,
    SOLVER_COMMAND,
    TIMEOUT_SECONDS,
    UNKNOWN,
    UNSATISFIABLE,
    Run,
)
from tests.support.networks import Network
from tests.support.puzzles import RESTARTS, golomb, is_golomb_ruler, queens, search
from tests.support.solving import NOGOODS, solve

#: Room for a busy machine, on top of a time limit.
SLACK_SECONDS = 1.0


@pytest.fixture(params=list(product(NOGOODS, ["presolve", "as-written"])), ids="-".join)
def settings(request):
    return {"nogoods": request.param[0], "presolve": request.param[1] == "presolve"}


@pytest.fixture
def all_solutions(settings):
    def run(text):
        result = solve(text, **settings)
        assert result.is_exhausted
        return sorted(result.rows)

    return run


def test_large_coefficients_on_unbounded_variables(settings):
    result = solve(
        """
        var int: x :: output_var; var int: y :: output_var; var int: cost;
        constraint int_le(0, x); constraint int_le(0, y);
        constraint int_lin_le([-1, -1], [x, y], -5000);
        constraint int_lin_eq([1000003, 999983, -1], [x, y, cost], 0);
        solve minimize cost;
        """,
        node_limit=10**6,
        **settings,
    )
    assert (result.rows[-1], result.objectives[-1]) == ((0, 5000), 5000 * 999983)
    assert result.is_exhausted


def product_chain(factors):
    network = Network()
    result = 1
    for values in factors:
        factor, previous, result = network.integer(values), result, network.integer()
        network.post("int_times", previous, factor, result)
    network.show([result])
    return network, result


def test_product_of_ten_digits(settings):
    network, total = product_chain([range(10)] * 10)
    network.sense, network.objective = "maximize", total
    network.annotations = [search(network.variables[::2], value_choice="indomain_max")]
    result = solve(network.flatzinc(), **settings)
    assert (result.rows[-1], result.is_exhausted) == ((9**10,), True)


def test_a_product_past_64_bits_is_an_error(run_fzn):
    run = run_fzn(product_chain([[10**9 + 7, 10**9 + 9]] * 3)[0].flatzinc())
    assert run.returncode != 0
    assert "int_times" in run.stderr
    assert (run.solutions, run.status != UNSATISFIABLE) == ([], True)


def test_an_optimum_past_64_bits_is_not_mistaken_for_a_smaller_one(settings):
    network, total = product_chain([[1, 2**31]] * 3)
    network.sense, network.objective = "maximize", total
    with pytest.raises(InputError, match="int_times"):
        solve(network.flatzinc(), **settings)


def test_an_optimum_within_64_bits_is_found_beside_larger_values(settings):
    network, total = product_chain([[3, 2**31]] * 3)
    network.sense, network.objective = "minimize", total
    result = solve(network.flatzinc(), **settings)
    assert (result.objectives[-1], result.is_exhausted) == (27, True)


@pytest.mark.parametrize(
    "start", [f"var 0..{2**62}: s;", f"var 0..infinity: s; constraint int_le(s, {2**62});"]
)
def test_a_start_too_late_to_schedule_is_not_cut_short(settings, start):
    text = f"""{start} var int: t :: output_var;
        constraint fzn_disjunctive([s, t], [2, 2]); solve maximize s;"""
    with pytest.raises(InputError, match=r"fzn_disjunctive: a value beyond"):
        solve(text, node_limit=1000, **settings)


def test_unbounded_tasks_after_a_contradiction(all_solutions):
    text = """var int: s; var int: d; var 0..3: t :: output_var;
        constraint fzn_disjunctive([t, s], [-1, d]); solve satisfy;"""
    assert all_solutions(text) == []


def test_unbounded_starts_are_scheduled(settings):
    text = """var 0..infinity: s; var 0..infinity: t; var int: end;
        constraint fzn_disjunctive([s, t], [2, 3]);
        constraint int_lin_le([1, -1], [s, end], -2); constraint int_lin_le([1, -1], [t, end], -3);
        solve :: int_search([s, t, end], input_order, indomain_min, complete) minimize end;"""
    result = solve(text, **settings)
    assert (result.objectives[-1], result.is_exhausted) == (5, True)


@pytest.mark.parametrize("name", ["int_mod", "int_div", "int_times", "int_pow", "int_max"])
def test_one_variable_in_several_places(all_solutions, name):
    """Narrowing one place can then fix another, in the middle of posting."""
    for values, places in product(combinations([-3, -2, 0, 1, 4], 2), ["xxx", "xxy", "xyx", "yxx"]):
        network = Network()
        variables = {"x": network.integer(values), "y": network.integer([-2, 0, 1, 4])}
        network.post(name, *map(variables.get, places))
        network.show(network.variables)
        expected = sorted(tuple(solution.values()) for solution in network.brute_force())
        assert all_solutions(network.flatzinc()) == expected, network.flatzinc()


def test_a_sum_past_64_bits_does_not_wrap(all_solutions):
    big = 2**62
    text = f"""
        var {{0, {big}}}: x :: output_var; var {{0, {big}}}: y :: output_var;
        constraint int_lin_le([2, 4], [x, y], 5);
        solve satisfy;
    """
    assert all_solutions(text) == [(0, 0)]


def test_unbounded_helper_variables(all_solutions):
    network = Network()
    rows = [network.integer(range(1, 9)) for _ in range(8)]
    for slope in (0, 1, -1):
        lines = [network.integer() for _ in rows]
        for column, (row, line) in enumerate(zip(rows, lines, strict=True)):
            network.post("int_plus", row, slope * column, line)
        for pair in combinations(lines, 2):
            network.post("int_ne", *pair)
    network.show(rows)
    assert len(all_solutions(network.flatzinc())) == 92


def test_holes_in_a_wide_domain(all_solutions):
    text = "var {0, 8, 6640}: x :: output_var; constraint int_le(9, x); solve satisfy;"
    assert all_solutions(text) == [(6640,)]


def test_multiples_in_a_wide_domain(all_solutions):
    text = """
        var 0..100000: x :: output_var; var bool: is_low;
        constraint int_mod(x, 97, 5); constraint int_ne(x, 199);
        constraint int_le_reif(x, 500, is_low); constraint int_le_reif(x, 99700, is_low);
        solve satisfy;
    """
    expected = [x for x in range(5, 100001, 97) if x != 199 and not 500 < x <= 99700]
    assert all_solutions(text) == [(x,) for x in expected]


def test_one_variable_twice(all_solutions):
    text = "var -5..5: a; var -5..5: b; constraint int_mod(a, b, b); solve satisfy;"
    assert all_solutions(text) == []


def test_a_remainder_has_the_sign_of_the_dividend(all_solutions):
    text = "var -6..6: x :: output_var; constraint int_mod(x, 3, -1); solve satisfy;"
    assert all_solutions(text) == [(-4,), (-1,)]


def test_division_truncates(all_solutions):
    network = Network()
    values = range(-3, 4)
    network.post("int_div", *(network.integer(values) for _ in range(3)))
    network.show(network.variables)
    expected = [(a, b, int(a / b)) for a in values for b in values if b != 0]
    assert all_solutions(network.flatzinc()) == expected


def test_alias_with_a_domain(all_solutions):
    text = "var 1..9: a; var 3..4: b :: output_var = a; solve satisfy;"
    assert all_solutions(text) == [(3,), (4,)]


@pytest.mark.parametrize("name", ["array_int_element", "array_var_int_element"])
@pytest.mark.parametrize(
    ("domain", "indices"), [("-2..9", [1, 2, 3]), ("{1, 3, 5}", [1, 3]), ("int", [1, 2, 3])]
)
def test_element_confines_its_index(all_solutions, name, domain, indices):
    text = f"""
        var {domain}: i :: output_var; var 0..99: y :: output_var;
        constraint {name}(i, [10, 20, 30], y);
        solve satisfy;
    """
    assert all_solutions(text) == [(i, 10 * i) for i in indices]


@pytest.mark.parametrize("base", [0, -2])
@pytest.mark.parametrize(
    "model",
    [
        "array[S] of var S: x; constraint circuit(x);",
        "array[S] of var 5..8: f; array[5..8] of var S: g; constraint inverse(f, g);",
        "array[S] of var 0..4: load; array[1..3] of var -3..4: bin;"
        "constraint bin_packing_load(load, bin, [1, 2, 3]);",
        "array[S] of var 1..2: x; var -3..4: i; constraint i = arg_max(x);",
    ],
    ids=["circuit", "inverse", "bin_packing_load", "arg_max"],
)
def test_index_base(assert_matches_decomposition, model, base):
    header = f'include "globals.mzn"; set of int: S = {base}..{base + 3};'
    assert assert_matches_decomposition(header + model) > 0


@pytest.mark.parametrize("duration", ["int: d = 0;", "var 0..1: d;"], ids=["fixed", "free"])
def test_a_task_of_no_duration_needs_no_capacity(minizinc, duration):
    model = f"""
        include "cumulative.mzn";
        array[1..3] of var 0..2: start; {duration}
        constraint cumulative(start, [d, 1, 1], [5, 1, 1], 2);
    """
    assert len(minizinc(model, "-a").solutions) == 3**3


@pytest.mark.parametrize(("name", "count"), [("diffn", 0), ("diffn_nonstrict", 2)])
def test_a_box_of_no_width_inside_another(minizinc, name, count):
    model = f"""
        include "{name}.mzn";
        var 1..2: x;
        constraint {name}([0, x], [0, 1], [4, 0], [4, 1]);
    """
    run = minizinc(model, "-a")
    assert (len(run.solutions), run.status) == (count, COMPLETE if count else UNSATISFIABLE)


@pytest.mark.parametrize("equality", ["x[1] = x[2]", "x[1] <= x[2] /\\ x[2] <= x[1]"])
def test_all_different_on_variables_that_turn_out_equal(minizinc, equality):
    model = f"""
        include "all_different.mzn";
        array[1..3] of var 1..9: x;
        constraint all_different(x) /\\ {equality};
    """
    assert minizinc(model).status == UNSATISFIABLE


@pytest.mark.parametrize("presolve", [True, False])
def test_one_variable_in_70000_constraints(presolve):
    count = 70_000
    lines = ["var 0..9: x :: output_var;"]
    lines += [f"var 0..{9 if i < count - 1 else 1}: y{i};" for i in range(count)]
    lines += [f"constraint int_lin_le([2, -3], [x, y{i}], 0);" for i in range(count)]
    result = solve("\n".join([*lines, "solve maximize x;"]), presolve=presolve)
    assert (result.rows[-1], result.is_exhausted) == ((1,), True)


def test_free_helpers_do_not_repeat_solutions(all_solutions):
    text = """
        var 1..4: x :: output_var;
        var 1..5: idle; var bool: low :: var_is_introduced; var bool: high :: is_defined_var;
        constraint int_le_imp(x, 3, low);
        constraint int_le_imp(2, x, high) :: defines_var(high);
        constraint bool_clause([low, high], []);
        solve satisfy;
    """
    assert all_solutions(text) == [(1,), (2,), (3,), (4,)]


def test_exactly_one_solution(run_fzn):
    run = run_fzn("var 1..3: x :: output_var; constraint int_lt(2, x); solve satisfy;", "-a")
    assert (run.returncode, run.stdout) == (0, "x = 3;\n----------\n==========\n")


@pytest.mark.parametrize("flags", [[], ["-a"]])
@pytest.mark.parametrize(
    "text",
    [
        "int: k = 3; var 1..5: x :: output_var; solve minimize k;",
        "var 1..5: x :: output_var; solve maximize 7;",
        "int: k = 3; solve minimize k;",
    ],
)
def test_constant_objective(run_fzn, text, flags):
    run = run_fzn(text, *flags)
    assert (run.returncode, len(run.solutions), run.status) == (0, 1, COMPLETE)


def test_no_variables_at_all(run_fzn):
    assert run_fzn("solve satisfy;", "-a").stdout == "----------\n==========\n"


@pytest.mark.parametrize("restart", RESTARTS)
def test_restarts_with_hidden_variables(all_solutions, restart):
    network = queens(7)
    everything = all_solutions(network.flatzinc())
    network.show(network.variables[:2])
    network.annotations = [search(network.variables[::-1], "dom_w_deg", "indomain_random"), restart]
    assert all_solutions(network.flatzinc()) == sorted({row[:2] for row in everything})


def hard_minimisation():
    network = golomb(14)
    network.annotations = [search(network.output_operands())]
    return network.flatzinc()


def assert_ends_with_the_best_so_far(run):
    assert (run.returncode, run.status) == (0, None), run.stderr
    (solution,) = run.solutions
    assert is_golomb_ruler(list(solution.values()))


def test_a_time_limit_prints_the_best_so_far(run_fzn):
    run = run_fzn(hard_minimisation(), "-t", "1000")
    assert_ends_with_the_best_so_far(run)
    assert run.seconds < 1 + SLACK_SECONDS


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM], ids=["SIGINT", "SIGTERM"])
def test_a_signal_prints_the_best_so_far(tmp_path, stop):
    path = tmp_path / "ruler.fzn"
    path.write_text(hard_minimisation())
    with subprocess.Popen(
        [*SOLVER_COMMAND, "-v", path], stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    ) as process:
        try:
            process.stderr.readline()  # The log's first line shows that start-up is over.
            time.sleep(0.7)
            process.send_signal(stop)
            signalled = time.monotonic()
            stdout, stderr = process.communicate(timeout=TIMEOUT_SECONDS)
        finally:
            process.kill()
    assert time.monotonic() - signalled < SLACK_SECONDS
    assert_ends_with_the_best_so_far(Run(process.returncode, stdout, stderr))


def test_a_time_limit_during_loading(run_fzn):
    constraints = "constraint int_times(x,y,z);\n" * 2_000_000
    run = run_fzn(
        f"var 0..9: x; var 0..9: y; var 0..9: z;\n{constraints}solve satisfy;", "-t", "200"
    )
    assert (run.returncode, run.status) == (0, UNKNOWN)
    assert run.seconds < 0.2 + SLACK_SECONDS


@pytest.mark.parametrize("flags", [[], ["--no-presolve"], ["--nogoods", "none"]])
def test_a_time_limit_during_a_long_propagation(run_fzn, flags):
    text = """
        var 0..1000000000000: x; var 0..1000000000000: y;
        constraint int_lt(x, y); constraint int_lt(y, x);
        solve satisfy;
    """
    run = run_fzn(text, "-t", "300", *flags)
    assert run.returncode == 0
    assert run.status in (UNKNOWN, UNSATISFIABLE)
    assert run.seconds < 0.3 + SLACK_SECONDS
