import pytest

from tests.support.commands import COMPLETE
from tests.support.networks import literal
from tests.support.puzzles import golomb, is_golomb_ruler, queens, search
from tests.support.solving import NOGOODS, solve


@pytest.mark.parametrize("settings", [{}, {"free_search": True}, {"bandit": "ucb1"}])
@pytest.mark.parametrize("nogoods", NOGOODS)
def test_the_proof_still_comes(nogoods, settings):
    network = golomb(8)
    network.annotations = [search(network.output_operands())]
    result = solve(network.flatzinc(), lns=True, nogoods=nogoods, **settings)
    assert (result.objectives[-1], result.is_exhausted) == (34, True)
    assert all(map(is_golomb_ruler, result.rows))
    assert all(result.statistics[f"arm_lns_{kind}_runs"] for kind in ("random", "graph", "segment"))


def test_without_an_objective_it_changes_nothing():
    assert solve(queens(7).flatzinc(), lns=True).trace == solve(queens(7).flatzinc()).trace


@pytest.mark.parametrize(("percent", "expected"), [(100, 1), (0, 3)])
def test_relax_and_reconstruct_keeps_values(percent, expected):
    """After the first solution, x = 1 is possible only through the annotation."""
    text = f"""
        var 1..3: x :: output_var; var 0..2: gain :: output_var; var bool: b;
        constraint int_le_reif(gain, 0, b); constraint int_eq_imp(x, 1, b);
        solve :: seq_search([
            int_search([gain], input_order, indomain_min, complete),
            int_search([x], input_order, indomain_max, complete)
        ]) :: relax_and_reconstruct([x], {percent}) maximize gain;
    """
    result = solve(text)
    assert (result.rows, result.warnings) == ([(1, 0), (expected, 1), (expected, 2)], [])


@pytest.mark.parametrize("restart", ["restart_constant(5)", "restart_none"])
@pytest.mark.parametrize("nogoods", NOGOODS)
def test_an_exhausted_neighbourhood_is_no_proof(nogoods, restart):
    network = golomb(6)
    marks = network.output_operands()
    network.annotations = [search(marks), f"relax_and_reconstruct({literal(marks)}, 90)", restart]
    result = solve(network.flatzinc(), nogoods=nogoods)
    assert (result.objectives[-1], result.is_exhausted) == (17, True)


def test_through_minizinc(minizinc):
    model = """
        array[1..6] of var 0..5: x; constraint forall(i in 1..5)(x[i] + x[i + 1] <= 7);
        solve :: relax_and_reconstruct(x, 70) :: restart_luby(10) maximize sum(x);
    """
    for flags in ([], ["-f"], ["--lns"]):
        run = minizinc(model, "-s", *flags)
        assert (run.statistics["objective"], run.status, run.stderr) == (21, COMPLETE, "")


@pytest.mark.parametrize(("sense", "sign"), [("minimize", 1), ("maximize", -1)])
def test_the_objective_bound_lies_beyond_the_optimum(sense, sign):
    network = golomb(8)
    scaled = network.integer(range(-200, 200))
    network.post("int_lin_eq", [3 * sign, -1], [network.objective, scaled], -5)
    network.sense, network.objective = sense, scaled
    early = solve(network.flatzinc(), fail_limit=100).statistics
    optimum = 3 * sign * 34 + 5
    assert sign * (3 * sign * 7 + 5) <= sign * early["objectiveBound"] < sign * optimum
    assert solve(network.flatzinc()).statistics["objectiveBound"] == optimum
