"""The search annotations of Gecode and Chuffed."""

import random

import pytest

from fzn_solver.errors import InputError
from fzn_solver.heuristics.annotations import BY_COUNT, BY_DOMAIN
from fzn_solver.options.annotations import SYNONYMS
from tests.support.networks import Network, literal
from tests.support.puzzles import VALUE_CHOICES, VARIABLE_CHOICES, search
from tests.support.random_networks import SmallNetwork
from tests.support.seeds import seeds
from tests.support.solving import solve, solve_every_way

CHOICES = sorted({*BY_DOMAIN, *BY_COUNT, *SYNONYMS, *VARIABLE_CHOICES})
FREE = "var 0..1: a :: output_var; var 0..1: b :: output_var; var 0..1: c :: output_var;"


def order_of_decisions(result):
    """With no constraints, the variable that is decided last is the first to change."""
    rows, changes = result.rows, []
    for row in rows[1:]:
        changes += [i for i, value in enumerate(row) if value != rows[0][i] and i not in changes]
    return "".join("abc"[i] for i in reversed(changes))


def alone(name):
    return f"int_search([{name}], input_order, indomain_min)"


@pytest.mark.parametrize(
    ("choice", "order"), [("smallest_largest", "cab"), ("largest_smallest", "bca")]
)
def test_choices_by_the_other_bound(choice, order):
    text = f"""
        var {{0, 7}}: a :: output_var; var {{5, 9}}: b :: output_var; var 1..2: c :: output_var;
        solve :: int_search([a, b, c], {choice}, indomain_min) satisfy;
    """
    assert order_of_decisions(solve(text)) == order


@pytest.mark.parametrize(
    ("choice", "first"),
    [("afc_max", 0), ("afc_size_max", 1), ("dom_wdeg", 1), ("afc_min", 2), ("afc_size_min", 3)],
)
def test_a_failure_count_starts_at_the_degree(choice, first):
    """The degrees are 4, 3, 1 and 2, and the sizes 8, 3, 2 and 9. Only one can be at its top."""
    network = Network()
    xs = [network.integer(range(size)) for size in (8, 3, 2, 9)]
    network.post("int_lin_le", [2, 7, 14, 2], xs, 17)
    for x, degree in zip(xs, (4, 3, 1, 2), strict=True):
        for _ in range(degree - 1):
            network.post("int_lin_le", [1, 2, 3], [x, *map(network.integer, [range(9)] * 2)], 30)
    network.show(xs)
    network.annotations = [search(xs, choice, "indomain_max")]
    (row,) = solve(network.flatzinc(), solution_limit=1, presolve=False).rows
    assert row[first] == xs[first].domain.high


@pytest.mark.parametrize(("choice", "row"), [("action_max", (0, 0, 1)), ("action_min", (0, 1, 0))])
def test_action_follows_what_was_narrowed(choice, row):
    """Deciding a narrows c, and b and c cannot both be 0."""
    text = f"""
        var 0..1: a :: output_var; var 0..1: b :: output_var; var 0..2: c :: output_var;
        constraint int_lin_le([-1, 1], [a, c], 1); constraint int_lin_le([1, 1], [b, c], 2);
        constraint int_lin_ne([1, 1], [b, c], 2);
        solve :: seq_search([{alone("a")}, int_search([b, c], {choice}, indomain_max)]) satisfy;
    """
    assert solve(text, solution_limit=1, presolve=False).rows == [row]


@pytest.mark.parametrize(
    ("choice", "order"),
    [
        ("input_order", "abc"),
        ("smallest", "bac"),
        ("largest", "bca"),
        ("smallest_largest", "acb"),
        ("largest_smallest", "cab"),
        ("first_fail", "cab"),
        ("anti_first_fail", "bac"),
        ("max_regret", "abc"),
    ],
)
def test_priority_goes_by_the_selectors_even_if_fixed(choice, order):
    text = f"""
        {FREE} var {{2, 4}}: p; var 1..9: q;
        solve :: priority_search([p, q, 5], [{", ".join(map(alone, "abc"))}], {choice}, complete)
        satisfy;
    """
    assert order_of_decisions(solve(text)) == order


def test_a_chosen_search_runs_to_its_end():
    """Deciding a makes its selector the worse of the two, but b still follows."""
    text = f"""
        {FREE} var 0..9: p; constraint int_lin_le([-9, -1], [a, p], -9);
        solve :: priority_search(
            [5, p], [{alone("c")}, seq_search([{alone("a")}, {alone("b")}])], smallest, complete
        ) satisfy;
    """
    assert order_of_decisions(solve(text)) == "abc"


def test_priority_needs_a_search_for_each_variable():
    with pytest.raises(InputError, match="one search for each"):
        solve(f"{FREE} solve :: priority_search([a, b], [{alone('a')}], smallest) satisfy;")


def test_what_priority_cannot_hold_is_warned_of():
    inner = 'adaptive_search([a], "chs")'
    result = solve(f"{FREE} solve :: priority_search([a], [{inner}], smallest) satisfy;")
    assert result.warnings == ["ignoring adaptive_search inside priority_search"]
    assert len(result.rows) == 8


def test_default_searches_take_what_is_left():
    text = f"""
        {FREE} var bool: d :: output_var;
        solve :: int_default_search(input_order, indomain_max) :: int_assign([b], indomain_min)
        :: bool_default_search(input_order, indomain_max) satisfy;
    """
    result = solve(text)
    assert (result.rows[0], len(result.rows), result.warnings) == ((1, 0, 1, 1), 16, [])


def test_a_relaxation_may_start_from_a_given_solution():
    text = f"{FREE} solve :: {alone('a, b, c')} :: relax_and_reconstruct([a, b], 50, [1, 1])"
    result = solve(f"{text} maximize c;")
    assert (result.rows[0], result.warnings) == ((1, 1, 0), [])


def random_search(rng, xs, depth):
    chosen = [rng.choice(xs) for _ in range(rng.randint(0, 3))]
    if depth == 0 or rng.random() < 0.3:
        return f"int_search({literal(chosen)}, {rng.choice(CHOICES)}, {rng.choice(VALUE_CHOICES)})"
    inner = ", ".join(random_search(rng, xs, depth - 1) for _ in chosen)
    return f"priority_search({literal(chosen)}, [{inner}], {rng.choice(CHOICES)}, complete)"


@pytest.mark.parametrize("seed", seeds(25))
def test_random_searches_lose_no_solution(seed):
    rng, network = random.Random(seed), SmallNetwork(f"priority {seed}")
    network.sense, network.objective = "satisfy", None
    network.show(network.variables)
    xs = [x for x in network.variables if x.domain.size < 100]
    network.annotations = [random_search(rng, [*xs, 3], 2), "restart_luby(2)"]
    rows = sorted(tuple(solution.values()) for solution in network.solutions())
    for result, context in solve_every_way(network, seed):
        assert sorted(result.rows) == rows, context
        assert not any("unknown" in warning for warning in result.warnings), context
