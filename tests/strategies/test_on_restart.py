"""`on_restart`, in the FlatZinc that our library makes of it."""

import random
from itertools import pairwise

import pytest

from fzn_solver.errors import InputError
from fzn_solver.options.settings import Plugins
from tests.support.networks import literal
from tests.support.puzzles import golomb, search
from tests.support.random_networks import SmallNetwork
from tests.support.seeds import seeds
from tests.support.solving import NOGOODS, solve, solve_debugged

START, UNKNOWN, UNSAT, SAT = 1, 2, 3, 4
STATUS = "var 1..5: s; constraint fzn_solver_restart_status(s);"
UPWARDS = "solve :: int_search([x], input_order, indomain_min) maximize x;"
every_engine = pytest.mark.parametrize("nogoods", NOGOODS)


def statuses(result):
    return [line["status"] for line in result.trace]


def counter(top):
    """n is 0 in the first run, and one more in each after it."""
    return f"""
        {STATUS} var 0..{top}: n :: output_var; var 0..{top}: before; var bool: first;
        constraint fzn_solver_restart_last_val(n, before);
        constraint int_eq_reif(s, {START}, first); constraint int_eq_imp(n, 0, first);
        var bool: later; constraint bool_not(first, later);
        constraint int_lin_eq_imp([1, -1], [n, before], 1, later);
    """


def marker(condition):
    return f"""
        var bool: due; var bool: done; var 0..1: marker :: var_is_introduced;
        constraint {condition}; constraint bool_clause([done], [due]);
        constraint bool2int(done, marker); constraint fzn_solver_restart_complete(marker);
    """.replace("done;", "done :: var_is_introduced;")


@every_engine
def test_sol_is_the_last_solution(nogoods):
    text = f"""
        var 3..9: x :: output_var; var 0..9: y :: output_var; var 0..19: twice; var 0..9: half;
        constraint int_lin_eq([2, -1], [x, twice], -1); var 0..19: old;
        constraint fzn_solver_restart_sol(twice, old);
        constraint int_lin_eq([2, -1], [y, old], -1); {UPWARDS}
    """
    result = solve(text, nogoods=nogoods)
    assert result.rows[1:] == [(x, x - 1) for x in range(4, 10)]
    assert result.is_exhausted


@every_engine
def test_last_val_counts_runs_that_fail_too(nogoods):
    """Only in every third run may x be better."""
    text = f"""
        var 0..3: x :: output_var; {counter(99)}
        constraint int_lin_le([3, -1], [x, n], 0); var 0..2: rest; constraint int_mod(n, 3, rest);
        var 0..297: room; constraint int_times(x, rest, room); constraint int_le(room, 0); {UPWARDS}
    """
    result = solve(text, nogoods=nogoods)
    assert result.rows == [(0, 0), (1, 3), (2, 6), (3, 9)]
    assert statuses(result)[:5] == ["START", "SAT", "UNSAT", "UNSAT", "SAT"]


def test_a_cutoff_is_unknown():
    network = golomb(7)
    network.post("fzn_solver_restart_status", network.integer(range(1, 6)))
    network.annotations = [search(network.output_operands()), "restart_constant(5)"]
    result = solve(network.flatzinc())
    assert (result.objectives[-1], result.is_exhausted) == (25, True)
    assert set(statuses(result)) == {"START", "SAT", "UNKNOWN"}


def test_draws_are_uniform_and_follow_the_seed():
    text = f"""
        var 1..600: x :: output_var; var -9..9: r :: output_var;
        constraint fzn_solver_restart_uniform(-1, 1, r); {UPWARDS}
    """
    first, again, other = ([r for _, r in solve(text, seed=seed).rows] for seed in (1, 1, 2))
    assert first == again != other
    assert all(150 < first.count(value) < 250 for value in (-1, 0, 1))


@every_engine
def test_complete_ends_the_search_and_leaves_the_bound_honest(nogoods):
    text = f"var 1..9: x :: output_var; {marker('int_le_reif(3, x, due)')} {UPWARDS}"
    result = solve(text, nogoods=nogoods)
    assert (result.objectives, result.is_exhausted) == ([1, 2, 3], True)
    assert result.statistics["objectiveBound"] == 9
    assert result.warnings == ["the model's complete() ended the search, with no proof"]


def test_a_marker_that_search_chose_to_set_ends_nothing():
    text = f"""
        var 1..9: x :: output_var; {marker("int_le_reif(10, x, due)")}
        solve :: seq_search([
            int_search([x], input_order, indomain_min), warm_start([done], [true])
        ]) maximize x;
    """
    assert solve(text).objectives[-1] == 9


def test_complete_without_a_solution_claims_nothing():
    text = f"""
        var 0..9: x :: output_var; {counter(99)} var 0..9: y; var 0..9: z;
        constraint int_ne(x, y); constraint int_ne(y, z); constraint int_ne(x, z);
        constraint int_lin_le([1, 1, 1, -1], [x, y, z, n], 0);
        {marker(f"int_eq_reif(s, {UNSAT}, due)")} solve satisfy;
    """
    result = solve(text)
    assert (result.rows, result.is_exhausted) == ([], False)


@every_engine
def test_a_neighbourhood_that_is_exhausted_proves_nothing(nogoods):
    """No run can leave the first solution, though better ones exist."""
    text = f"""
        var 1..9: x :: output_var; var 0..1: r; constraint fzn_solver_restart_uniform(0, 1, r);
        var 1..9: old; constraint fzn_solver_restart_sol(x, old); constraint int_eq(x, old);
        {UPWARDS}
    """
    result = solve(text, nogoods=nogoods, work_limit=0.01)
    assert (result.objectives, result.is_exhausted) == ([1], False)
    assert result.statistics["objectiveBound"] == 9


@every_engine
def test_a_cycle_of_failures_falls_back_on_the_first_run(nogoods):
    text = f"""
        var 1..5: x :: output_var; {STATUS} var bool: later; constraint int_ne_reif(s, 1, later);
        var 1..5: old; constraint fzn_solver_restart_sol(x, old);
        constraint int_eq_imp(x, old, later); {UPWARDS}
    """
    result = solve(text, nogoods=nogoods)
    assert (result.objectives, result.is_exhausted) == ([1, 2, 3, 4, 5], True)


def test_runs_that_can_never_succeed_end_with_no_claim():
    result = solve(f"var 1..5: x :: output_var; {STATUS} constraint int_eq(s, 5); {UPWARDS}")
    assert (result.rows, result.is_exhausted) == ([], False)
    assert "only repeats runs that fail" in result.warnings[0]


@every_engine
def test_enumeration_gives_each_solution_once(nogoods):
    result = solve(f"var 1..4: x :: output_var; {STATUS} solve satisfy;", nogoods=nogoods)
    assert (sorted(result.rows), result.is_exhausted) == ([(1,), (2,), (3,), (4,)], True)


def test_flags_that_would_leave_the_restarts_are_warned_of():
    text = f"var 1..4: x :: output_var; {STATUS} {UPWARDS}"
    result = solve(text, free_search=True, threads=2, plugins=Plugins(neighbourhood=pytest.fail))
    assert [warning.split()[0] for warning in result.warnings] == ["-f", "-p", "--neighbourhood"]
    assert result.objectives == [1, 2, 3, 4]


@pytest.mark.parametrize(
    ("call", "complaint"),
    [
        ("status(x, x)", "expected 1 arguments"),
        ("sol([x], x)", "argument 1 must be an integer"),
        ("uniform(x, 3, x)", "argument 1 must be an integer constant"),
        ("uniform(3, 2, x)", "no value to draw"),
    ],
)
def test_bad_arguments(call, complaint):
    with pytest.raises(InputError, match=complaint) as caught:
        solve(f"var 1..4: x;\nconstraint fzn_solver_restart_{call};\nsolve satisfy;")
    assert caught.value.line == 2


def add_neighbourhoods(network, rng):
    """After the first run, each variable keeps its value if a draw says so."""
    xs = [x for x in network.variables if not x.is_bool and 0 < x.domain.size < 100]
    status, is_later = network.integer(range(1, 6)), network.boolean()
    network.post("fzn_solver_restart_status", status)
    network.post("int_ne_reif", status, START, is_later)
    for x in xs:
        old, is_kept, is_same = network.integer(x.domain), network.boolean(), network.boolean()
        network.post(f"fzn_solver_restart_{rng.choice(['sol', 'sol', 'last_val'])}", x, old)
        network.post("fzn_solver_restart_uniform", 0, 1, is_kept)
        network.post("int_eq_reif", x, old, is_same)
        network.post("bool_clause", [is_same], [is_later, is_kept])


def test_claims_on_random_models_are_true(tmp_path):
    proofs = 0
    for seed in seeds(80, least=40):
        rng, network = random.Random(seed), SmallNetwork(f"restart {seed}")
        goal = next((x for x in network.variables if not x.is_bool and x.domain.size < 100), None)
        if goal is None:
            continue
        network.sense, network.objective = "maximize", goal
        network.show(network.variables)
        rows = {tuple(solution.values()) for solution in network.solutions()}
        add_neighbourhoods(network, rng)
        network.annotations = [*network.annotations[:1], "restart_constant(2)"]
        settings = {"nogoods": rng.choice(NOGOODS), "seed": seed, "work_limit": 0.03}
        settings |= rng.choice([{}, {"check": True}, {"heuristic": "vsids"}, {"bandit": "ucb1"}])
        best = max(rows, key=lambda row: row[goal.index], default=None)
        if best is not None and seed % 4 == 0:
            result = solve_debugged(network.flatzinc(), best, tmp_path, **settings)
        else:
            result = solve(network.flatzinc(), **settings)
        context = f"{settings}\n{network.flatzinc()}{literal([goal])}"
        assert set(result.rows) <= rows, context
        assert all(a < b for a, b in pairwise(result.objectives)), context
        if result.is_exhausted:
            proofs += 1
            assert result.objectives[-1:] == ([best[goal.index]] if rows else []), context
    assert proofs > 20


def floats_of(result, name):
    (output,) = (each for each in result.solver.model.source.outputs if each.name == name)
    return [row[-1] / output.cells[0].scale for row in result.rows]


def test_a_float_is_recalled_exactly():
    text = f"""
        var 1..4: x :: output_var; var float: f; var float: third; var float: old :: output_var;
        constraint int2float(x, f); constraint float_lin_eq([1.0, -3.0], [f, third], 0.0);
        constraint fzn_solver_restart_sol(third, old); {UPWARDS}
    """
    result = solve(text, check=True)
    assert (floats_of(result, "old")[1:], result.warnings) == ([1 / 3, 2 / 3, 1], [])


def test_a_float_that_depends_on_its_last_value_keeps_six_places():
    """It starts at the least that it can be, and falls to two thirds at each restart."""
    text = f"""
        var 1..4: x :: output_var; var -1.0..0.0: old; var -1.0..0.0: heat :: output_var;
        constraint float_lin_eq([3.0, -2.0], [heat, old], 0.0);
        constraint fzn_solver_restart_last_val(heat, old); {UPWARDS}
    """
    wanted = [-2 / 3, -0.666667 * 2 / 3, -0.444445 * 2 / 3, -0.296297 * 2 / 3]
    assert floats_of(solve(text, check=True), "heat") == pytest.approx(wanted, abs=1e-12)


def test_a_float_that_only_later_runs_define():
    text = f"""
        var 1..3: x :: output_var; var float: f; var float: old; var float: y :: output_var;
        {STATUS} var bool: later; constraint int_ne_reif(s, {START}, later);
        constraint int2float(x, f); constraint fzn_solver_restart_sol(f, old);
        constraint float_eq_reif(y, old, later); {UPWARDS}
    """
    result = solve(text)
    assert (floats_of(result, "y")[1:], result.is_exhausted) == ([1, 2], True)
    with pytest.raises(InputError, match="'y'"):
        solve(text.replace(UPWARDS, "solve satisfy;"))
