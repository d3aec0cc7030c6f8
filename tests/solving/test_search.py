"""Search annotations and limits, judged by the solutions and their order."""

from itertools import pairwise, product

import pytest

from tests.support.commands import UNKNOWN
from tests.support.networks import Network, literal
from tests.support.puzzles import (
    RESTARTS,
    VALUE_CHOICES,
    VARIABLE_CHOICES,
    golomb,
    is_golomb_ruler,
    queens,
    search,
)
from tests.support.solving import NOGOODS, solve

every_nogoods_setting = pytest.mark.parametrize("nogoods", NOGOODS)

#: Each rule below starts on a different one, or else soon parts from the others.
DOMAINS = [[1, 2, 4], [-3, -2, -1, 2, 3], [0, 3], [-7, -6, -5, 0], [-1, 5, 6, 9]]

#: The variable with the least key goes first.
VARIABLE_KEYS = {
    "input_order": lambda values: 0,
    "first_fail": len,
    "anti_first_fail": lambda values: -len(values),
    "smallest": min,
    "largest": lambda values: -max(values),
    "max_regret": lambda values: values[0] - values[1],
}


def median(values):
    return values[(len(values) - 1) // 2]


def middle(values):
    return min(values, key=lambda value: abs(2 * value - values[0] - values[-1]))


def lower_half(values):
    low, high = values[0], values[-1]
    point = low if high == low + 1 else int((low + high) / 2)
    return [value for value in values if value <= point]


def first_interval(values):
    interval = [value for place, value in enumerate(values) if value == values[0] + place]
    return lower_half(values) if interval == values else interval


#: The values that the left branch keeps.
LEFT_BRANCHES = {
    "indomain_min": lambda values: values[:1],
    "indomain_max": lambda values: values[-1:],
    "indomain_median": lambda values: [median(values)],
    "indomain_middle": lambda values: [middle(values)],
    "indomain_split": lower_half,
    "indomain_reverse_split": lambda values: values[len(lower_half(values)) :],
    "indomain_interval": first_interval,
    "outdomain_min": lambda values: values[1:],
    "outdomain_max": lambda values: values[:-1],
    "outdomain_median": lambda values: [value for value in values if value != median(values)],
}


def depth_first(domains, variable_choice, value_choice):
    """The order in which search must visit the assignments of unconstrained variables."""
    unfixed = [place for place, values in enumerate(domains) if len(values) > 1]
    if not unfixed:
        yield tuple(values[0] for values in domains)
        return
    place = min(unfixed, key=lambda place: VARIABLE_KEYS[variable_choice](domains[place]))
    left = LEFT_BRANCHES[value_choice](domains[place])
    for branch in (left, [value for value in domains[place] if value not in left]):
        narrowed = [*domains[:place], branch, *domains[place + 1 :]]
        yield from depth_first(narrowed, variable_choice, value_choice)


def unconstrained(domains):
    network = Network()
    variables = [network.integer(values) for values in domains]
    network.show(variables)
    return network, variables


def solve_with(network, *annotations, **settings):
    network.annotations = list(annotations)
    return solve(network.flatzinc(), **settings)


@every_nogoods_setting
@pytest.mark.parametrize("value_choice", LEFT_BRANCHES)
@pytest.mark.parametrize("variable_choice", VARIABLE_KEYS)
def test_order_of_solutions(variable_choice, value_choice, nogoods):
    network, xs = unconstrained(DOMAINS)
    result = solve_with(network, search(xs, variable_choice, value_choice), nogoods=nogoods)
    assert result.rows == list(depth_first(DOMAINS, variable_choice, value_choice))
    assert result.warnings == []


def test_indomain_ascends():
    network, xs = unconstrained(DOMAINS)
    assert solve_with(network, search(xs, value_choice="indomain")).rows == list(product(*DOMAINS))


@pytest.mark.parametrize("value_choice", [name for name in VALUE_CHOICES if "random" in name])
def test_random_values_follow_the_seed(value_choice):
    network, xs = unconstrained([[-4, -3, 0, 1, 2, 5, 8, 9]])
    annotation = search(xs, value_choice=value_choice)
    orders = [tuple(solve_with(network, annotation, seed=seed).rows) for seed in range(8)]
    assert len(set(orders)) > 2
    assert all(sorted(order) == [(value,) for value in xs[0].domain] for order in orders)


@pytest.mark.parametrize(
    ("variable_choice", "sizes", "first"),
    [
        ("occurrence", [3, 3, 3, 3, 4], 4),
        ("most_constrained", [3, 3, 3, 3, 3], 4),
        ("most_constrained", [3, 3, 2, 3, 3], 2),
        ("dom_w_deg", [4, 4, 4, 4, 3], 4),
    ],
)
def test_choices_that_count_constraints(variable_choice, sizes, first):
    network, xs = unconstrained([range(size) for size in sizes])
    # The last variable is in four constraints, and each of the others in two.
    for a, b in pairwise([*xs[:4], xs[0]]):
        network.post("int_lin_ne", [1, 2, 3], [a, b, xs[4]], 4)
    rows = solve_with(network, search(xs, variable_choice), nogoods="none").rows
    is_least = [row[first] == 0 for row in rows]
    assert set(is_least) == {True, False}
    assert is_least == sorted(is_least, reverse=True)


@every_nogoods_setting
@pytest.mark.parametrize("variable_choice", VARIABLE_CHOICES)
def test_every_choice_finds_each_solution_once(variable_choice, nogoods):
    network = queens(7)
    for value_choice in VALUE_CHOICES:
        annotation = search(network.variables, variable_choice, value_choice)
        result = solve_with(network, annotation, nogoods=nogoods)
        assert len(result.rows) == len(set(result.rows)) == 40, value_choice
        assert result.is_exhausted
        assert result.warnings == []


@every_nogoods_setting
def test_failures_leave_the_order_alone(nogoods):
    network = queens(8)
    rows = solve_with(network, search(network.variables), nogoods=nogoods).rows
    assert len(rows) == 92
    assert rows == sorted(rows)


@pytest.mark.parametrize(("choice", "values"), [("indomain_min", (0, 1)), ("indomain_max", (1, 0))])
def test_bool_search(choice, values):
    network = Network()
    network.show([network.boolean() for _ in range(3)])
    result = solve_with(network, search(network.variables, "first_fail", choice))
    assert result.rows == list(product(values, repeat=3))


@every_nogoods_setting
def test_seq_search_finishes_each_part_first(nogoods):
    network, (x, y, z) = unconstrained([[1, 2], [3, 4, 5], [6, 7]])
    inner = f"seq_search([{search([x])}, seq_search([]), {search([y, z])}])"
    outer = f"seq_search([{search([z], value_choice='indomain_max')}, {inner}])"
    expected = [(x, y, z) for z in (7, 6) for x in (1, 2) for y in (3, 4, 5)]
    assert solve_with(network, outer, nogoods=nogoods).rows == expected


def test_constants_and_repeats_among_the_search_variables():
    network, (x, y) = unconstrained([[1, 2], [3, 4]])
    annotation = f"int_search({literal([7, y, y, 0, x])}, first_fail, indomain_max, complete)"
    assert solve_with(network, annotation).rows == [(2, 4), (1, 4), (2, 3), (1, 3)]


def test_variables_outside_the_annotation_are_searched_too():
    network, (_, y) = unconstrained([[1, 2], [3, 4]])
    rows = solve_with(network, search([y], value_choice="indomain_max")).rows
    assert [row[1] for row in rows] == [4, 4, 3, 3]
    assert len(set(rows)) == 4


@pytest.mark.parametrize("presolve", [True, False])
def test_order_is_that_of_the_annotated_variable_not_of_its_definition(presolve):
    network, (x, y) = unconstrained([range(4), range(-9, 9)])
    network.post("int_lin_eq", [2, 1], [x, y], 1)
    rows = solve_with(network, search([y]), presolve=presolve).rows
    assert rows == [(3, -5), (2, -3), (1, -1), (0, 1)]


def test_an_unknown_annotation_is_a_warning():
    result = solve_with(queens(7), "clairvoyant_search(3)")
    assert len(result.rows) == 40
    assert any("clairvoyant_search" in warning for warning in result.warnings)


@every_nogoods_setting
@pytest.mark.parametrize("free_search", [False, True])
@pytest.mark.parametrize("restart", RESTARTS)
def test_restarts_lose_and_repeat_nothing(restart, free_search, nogoods):
    network = queens(8)
    annotations = search(network.variables, "dom_w_deg", "indomain_random"), restart
    result = solve_with(network, *annotations, nogoods=nogoods, free_search=free_search)
    assert len(result.rows) == len(set(result.rows)) == 92
    assert result.is_exhausted


@every_nogoods_setting
@pytest.mark.parametrize("free_search", [False, True])
@pytest.mark.parametrize("restart", RESTARTS)
def test_restarts_still_prove_the_optimum(restart, free_search, nogoods):
    network = golomb(6)
    annotations = search(network.output_operands()), restart
    result = solve_with(
        network, *annotations, nogoods=nogoods, free_search=free_search, node_limit=10**6
    )
    assert all(is_golomb_ruler(row) for row in result.rows)
    assert all(earlier > later for earlier, later in pairwise(result.objectives))
    assert (result.objectives[-1], result.is_exhausted) == (17, True)


@every_nogoods_setting
@pytest.mark.parametrize("restart", RESTARTS)
def test_restarts_happen_only_when_asked_for(restart, nogoods):
    network = golomb(7)
    annotations = search(network.output_operands()), restart
    result = solve_with(network, *annotations, nogoods=nogoods, fail_limit=200)
    assert (result.statistics["restarts"] > 0) == (restart != "restart_none")


@every_nogoods_setting
@pytest.mark.parametrize(
    "form",
    [
        "warm_start([x0, x1], [4, 2])",
        "warm_start_array([warm_start([x0], [4]), warm_start([x1], [2])])",
        "seq_search([warm_start([x0, x1], [4, 2]), "
        "int_search([x0, x1], input_order, indomain_min, complete)])",
    ],
)
def test_warm_start_gives_the_first_solution(form, nogoods):
    network, _ = unconstrained([range(6), range(6)])
    rows = solve_with(network, form, nogoods=nogoods).rows
    assert rows[0] == (4, 2)
    assert sorted(rows) == list(product(range(6), repeat=2))


@every_nogoods_setting
@pytest.mark.parametrize("hint", [[0, 1, 2, 3, 4, 5], [9, -1, 500, 3, 3, 0], [0, 1, 3, 7, 12, 20]])
def test_a_poor_warm_start_is_only_a_hint(hint, nogoods):
    network = golomb(6)
    annotation = f"warm_start({literal(network.output_operands())}, {hint})"
    result = solve_with(network, annotation, nogoods=nogoods)
    assert (result.objectives[-1], result.is_exhausted) == (17, True)


@every_nogoods_setting
@pytest.mark.parametrize("free_search", [False, True])
def test_the_same_seed_gives_the_same_search(free_search, nogoods):
    network = golomb(7)
    annotation = search(network.output_operands(), "dom_w_deg", "indomain_random")
    first, second = (
        solve_with(network, annotation, seed=2**64 - 1, nogoods=nogoods, free_search=free_search)
        for _ in range(2)
    )
    assert first.rows == second.rows
    for name in ("nodes", "failures", "restarts", "propagations"):
        assert first.statistics[name] == second.statistics[name]


def test_the_same_seed_gives_the_same_search_in_another_process(run_fzn):
    first, second = (run_fzn(golomb(7).flatzinc(), "-a", "-s", "-r", "5") for _ in range(2))
    assert first.solutions == second.solutions
    assert first.statistics["failures"] == second.statistics["failures"] > 0


@every_nogoods_setting
@pytest.mark.parametrize("free_search", [False, True])
@pytest.mark.parametrize(("limit", "count"), [("node_limit", "nodes"), ("fail_limit", "failures")])
def test_limits_stop_the_search(limit, count, free_search, nogoods):
    network = golomb(10)
    annotation = search(network.output_operands())
    result = solve_with(
        network, annotation, nogoods=nogoods, free_search=free_search, **{limit: 300}
    )
    assert not result.is_exhausted
    # One step of the search may count a few more before the limit is looked at.
    assert 300 <= result.statistics[count] <= 320


def test_a_limit_that_is_not_reached_changes_nothing():
    result = solve(queens(7).flatzinc(), node_limit=10**6, fail_limit=10**6)
    assert (len(result.rows), result.is_exhausted) == (40, True)


def test_a_limit_before_any_solution_means_unknown(run_fzn):
    run = run_fzn(queens(12).flatzinc(), "--node-limit", "2")
    assert (run.returncode, run.solutions, run.status) == (0, [], UNKNOWN)


def test_solution_limit():
    result = solve(queens(7).flatzinc(), solution_limit=3)
    assert (len(set(result.rows)), result.is_exhausted) == (3, False)
