"""Every builtin through the harness."""

import pytest

from tests.support.harness import check_constraint
from tests.support.random_constraints import SIGNATURES, random_arguments


@pytest.mark.parametrize("name", SIGNATURES)
def test_builtin(name):
    def arguments(pick):
        variables = [*pick.integers(3, -3, 4), *pick.booleans(3)]
        return random_arguments(pick.rng, name, [x for x in variables if not isinstance(x, int)])

    check_constraint(name, arguments, cases=12)


@pytest.mark.parametrize("name", ["int_times", "int_div", "int_mod", "int_pow", "int_max"])
def test_arithmetic_on_distinct_variables(name):
    def arguments(pick):
        low = pick.rng.choice([-5, -2, 0, 1])
        return pick.integer(low, 5), pick.integer(pick.rng.choice([-3, 0]), 4), pick.integer(-9, 17)

    check_constraint(name, arguments)


@pytest.mark.parametrize("name", ["int_div", "int_mod"])
def test_division_of_a_wide_dividend_by_a_constant(name):
    def arguments(pick):
        dividend = pick.network.integer(pick.rng.sample(range(-400, 400), 12))
        return dividend, pick.rng.choice([-90, -7, 1, 3, 50]), pick.integer(-9, 9)

    check_constraint(name, arguments, cases=20)


@pytest.mark.parametrize("exponent", [2, 3, 4])
def test_fixed_power(exponent):
    check_constraint(
        "int_pow", lambda pick: (pick.integer(-4, 4), exponent, pick.integer(-30, 30)), cases=25
    )


@pytest.mark.parametrize("name", ["int_lin_le_reif", "int_lin_eq_reif", "int_lin_ne_imp"])
@pytest.mark.parametrize("scale", [1, 2**60])
def test_longer_sums(name, scale):
    def arguments(pick):
        xs = pick.integers(4, -1, 2)
        coefficients = [pick.rng.randint(-4, 4) * scale + pick.rng.randint(0, 1) for _ in xs]
        return coefficients, xs, pick.rng.randint(-3, 3) * scale, pick.boolean()

    check_constraint(name, arguments, cases=25)


def test_domain_consistent_sum():
    def arguments(pick):
        return [pick.rng.choice([-3, -1, 1, 2]) for _ in range(3)], pick.integers(3, -3, 4), 1

    check_constraint("int_lin_eq", arguments, consistency="domain")


@pytest.mark.parametrize("consistency", ["", "domain"])
def test_element_of_variables(consistency):
    def arguments(pick):
        return pick.integer(0, 4), pick.integers(3, 0, 3), pick.integer(0, 4)

    check_constraint("array_var_int_element", arguments, consistency=consistency)


@pytest.mark.parametrize("spread", [1, 10_000])
def test_element_of_constants_as_a_propagator(spread, monkeypatch):
    monkeypatch.setattr("fzn_solver.posting.constraints.element.MOST_INDICES_FOR_CLAUSES", 0)

    def arguments(pick):
        entries = [spread * pick.rng.randint(-3, 4) for _ in range(9)]
        result = pick.network.integer([spread * value for value in range(-2, 6)])
        return pick.integer(0, 10), entries, result

    check_constraint("array_int_element", arguments)


def test_element_of_constants_with_a_wide_result(monkeypatch):
    monkeypatch.setattr("fzn_solver.posting.constraints.element.MOST_INDICES_FOR_CLAUSES", 0)
    monkeypatch.setattr("fzn_solver.posting.constraints.element.WIDEST_RESULT_WITH_HOLES", 0)

    def arguments(pick):
        return pick.integer(0, 10), [pick.rng.randint(-4, 9) for _ in range(9)], pick.integer(-3, 8)

    check_constraint("array_int_element", arguments)


def matrix_lookup(pick, make_entry):
    height, width = pick.rng.randint(1, 4), pick.rng.randint(2, 4)
    row, column = pick.integer(-1, height - 1 + pick.is_odd()), pick.integer(0, width)
    result = pick.integer(-1, 5)
    return row, -1, column, 1, width, [make_entry() for _ in range((height + 1) * width)], result


@pytest.mark.parametrize("most_values", [0, 256])
def test_matrix_of_constants(most_values, monkeypatch):
    limit = "fzn_solver.posting.constraints.element.MOST_MATRIX_VALUES_TO_FILTER"
    monkeypatch.setattr(limit, most_values)
    check_constraint(
        "fzn_solver_element2d", lambda pick: matrix_lookup(pick, lambda: pick.rng.randint(-2, 6))
    )


@pytest.mark.parametrize("most_cells", [0, 100])
def test_matrix_of_variables(most_cells, monkeypatch):
    monkeypatch.setattr("fzn_solver.posting.constraints.element.MOST_CELLS_WITH_HOLES", most_cells)

    def arguments(pick):
        entries = [*pick.integers(2, 0, 2), *range(-2, 6)]
        return matrix_lookup(pick, lambda: pick.rng.choice(entries))

    check_constraint("fzn_solver_element2d", arguments, cases=30)


@pytest.mark.parametrize("name", ["int_eq_reif", "int_ne_reif", "int_le_reif"])
def test_wide_domains_with_holes(name):
    def arguments(pick):
        values = [0, 1, 2, 3, 10**6, 10**6 + 1, 10**6 + 2, -(10**17), 2**62]
        x, y = (pick.network.integer(pick.rng.sample(values, 6)) for _ in range(2))
        return x, y, pick.boolean()

    check_constraint(name, arguments, cases=25)


@pytest.mark.parametrize("name", ["bool_lin_le", "bool_lin_eq"])
def test_at_most_one_of_too_many_for_pairs(name):
    check_constraint(name, lambda pick: ([1] * 8, pick.booleans(8), 1), cases=20)
