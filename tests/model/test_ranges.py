import random
from itertools import pairwise

import pytest

from fzn_solver.errors import Stopped
from fzn_solver.flatzinc.intset import INFINITY, IntSet
from fzn_solver.model.bounds.range_rules import RULES
from fzn_solver.model.bounds.ranges import LIMIT, Ranges, infer_ranges
from tests.support.networks import Network
from tests.support.random_constraints import SIGNATURES, random_arguments
from tests.support.seeds import seeds

between = IntSet.between


def infer(network, cut=None):
    return infer_ranges(network, lambda: None, cut)


def infer_counting_checkpoints(network):
    """Checkpoints come at a steady rate, so they measure work without a clock."""
    calls = []
    return infer_ranges(network, lambda: calls.append(None)), len(calls)


def test_a_bounded_model_is_not_looked_at():
    network = Network()
    network.post("int_lt", network.integer(between(-LIMIT, LIMIT)), 3)
    assert infer_counting_checkpoints(network) == (Ranges({}, None), 0)


def test_the_largest_integer_as_a_bound_means_no_bound():
    network = Network()
    x = network.integer(between(3, LIMIT + 1))
    y = network.integer(between(-LIMIT - 1, 4))
    assert infer(network) == Ranges({x: (3, None), y: (None, 4)}, None)


# Each case is written in terms of `u`, which is unbounded, and `v(low, high)`, a new variable.
@pytest.mark.parametrize(
    ("name", "arguments", "expected"),
    [
        ("int_eq", lambda u, v: (u, v(2, 5)), (2, 5)),
        ("int_lt", lambda u, v: (u, v(2, 5)), (None, 4)),
        ("int_le", lambda u, v: (v(2, 5), u), (2, None)),
        ("int_le_reif", lambda u, v: (u, 3, False), (4, None)),
        ("int_le_imp", lambda u, v: (u, 3, True), (None, 3)),
        ("int_le_imp", lambda u, v: (u, 3, False), (None, None)),
        ("int_lin_eq", lambda u, v: ([3, -2], [u, v(1, 10)], 0), (2, 6)),
        ("int_lin_le", lambda u, v: ([-2, 1], [u, v(5, 10)], 0), (3, None)),
        ("int_plus", lambda u, v: (u, v(1, 2), v(10, 20)), (8, 19)),
        ("int_times", lambda u, v: (v(-2, 3), v(4, 5), u), (-10, 15)),
        ("int_times", lambda u, v: (u, v(2, 5), v(10, 21)), (2, 10)),
        ("int_times", lambda u, v: (u, v(0, 5), v(0, 21)), (None, None)),
        ("int_times", lambda u, v: (u, u, v(0, 50)), (-7, 7)),
        ("int_div", lambda u, v: (v(-7, 9), v(2, 3), u), (-3, 4)),
        ("int_div", lambda u, v: (u, 3, v(1, 2)), (3, 8)),
        ("int_div", lambda u, v: (v(0, 20), u, v(4, 5)), (-5, 5)),
        ("int_mod", lambda u, v: (v(-2, 100), 7, u), (-2, 6)),
        ("int_mod", lambda u, v: (u, 7, 3), (3, None)),
        ("int_pow", lambda u, v: (v(-2, 3), 3, u), (-8, 27)),
        ("int_pow", lambda u, v: (u, 3, v(-30, 30)), (-3, 3)),
        ("int_pow", lambda u, v: (2, u, v(1, 1000)), (0, 9)),
        ("int_abs", lambda u, v: (u, v(2, 5)), (-5, 5)),
        ("int_abs", lambda u, v: (v(-7, -2), u), (2, 7)),
        ("int_max", lambda u, v: (u, v(0, 1), v(3, 5)), (3, 5)),
        ("array_int_minimum", lambda u, v: (u, [v(0, 9), v(3, 5)]), (0, 5)),
        ("array_int_element", lambda u, v: (u, [4, 9, 2], v(0, 9)), (1, 3)),
        ("array_var_int_element", lambda u, v: (v(1, 2), [4, v(6, 7), 99], u), (4, 7)),
        ("fzn_solver_element", lambda u, v: (-1, -2, [4, u], v(6, 7)), (6, 7)),
        ("fzn_solver_element2d", lambda u, v: (v(0, 9), 0, 2, 1, 2, [1, 2, 9, 4], u), (2, 4)),
        ("set_in", lambda u, v: (u, between(1, INFINITY)), (1, None)),
        ("set_in_reif", lambda u, v: (u, between(1, INFINITY), False), (None, 0)),
        ("bool2int", lambda u, v: (True, u), (1, 1)),
        ("bool_lin_eq", lambda u, v: ([2, -3], [True, v(0, 1)], u), (-1, 2)),
    ],
)
def test_bounds_from_one_constraint(name, arguments, expected):
    network = Network()
    u = network.integer()
    network.post(name, *arguments(u, lambda low, high: network.integer(between(low, high))))
    assert infer(network) == Ranges({u: expected}, None)


def test_contradiction():
    network = Network()
    x = network.integer()
    network.post("int_abs", network.integer(), x)
    network.post("int_lt", x, 0)
    assert infer(network) is None


def product_of_wide_factors():
    network = Network()
    a, b = network.integer(between(1, 10**12)), network.integer(between(1, 10**12))
    c = network.integer()
    return network, a, c, network.post("int_times", a, b, c)


def test_overflow_names_the_constraint():
    network, _, c, times = product_of_wide_factors()
    assert infer(network) == Ranges({c: (1, 10**24)}, times)


def test_a_cut_can_remove_the_overflow():
    network, a, c, _ = product_of_wide_factors()
    assert infer(network, (c, None, 99)) == Ranges({c: (1, 99)}, None)
    assert infer(network, (a, 2, 3)) == Ranges({c: (2, 3 * 10**12)}, None)
    assert infer(network, (c, None, 0)) is None


def test_constraints_on_bounded_variables_can_remove_the_overflow():
    network, a, c, _ = product_of_wide_factors()
    network.post("int_le", a, 5)
    assert infer(network) == Ranges({c: (1, 5 * 10**12)}, None)


@pytest.mark.parametrize("least_exponent", [0, 10**17])
def test_a_power_too_large_to_compute_is_an_overflow(least_exponent):
    network = Network()
    base = network.integer(between(2, 10**9))
    exponent = network.integer(between(least_exponent, 10**18))
    result = network.integer()
    power = network.post("int_pow", base, exponent, result)
    ranges = infer(network)
    assert ranges.overflow is power
    assert ranges.bounds[result][1] is None


@pytest.mark.parametrize("low", [0, -(10**12)])
def test_a_cycle_of_comparisons_ends(low):
    network = Network()
    x, y = network.integer(between(low, INFINITY)), network.integer()
    network.post("int_lt", x, y)
    network.post("int_lt", y, x)
    ranges, work = infer_counting_checkpoints(network)
    assert ranges.overflow is None
    assert work < 20


def test_a_cycle_of_squares_ends():
    network = Network()
    x, y = network.integer(between(2, INFINITY)), network.integer()
    network.post("int_times", x, x, y)
    network.post("int_times", y, y, x)
    assert infer(network).overflow is not None


def chain_and_sum(length):
    """Bounds must travel against the order of the constraints, and every step wakes the sum."""
    network = Network()
    xs = [network.integer() for _ in range(length)]
    total = network.integer()
    network.post("int_lin_eq", [1] * length + [-1], [*xs, total], 0)
    for x, successor in pairwise(xs):
        network.post("int_plus", successor, 1, x)
    network.post("int_eq", xs[-1], 1)
    return network, total


def test_work_grows_linearly():
    work = {}
    for length in (1000, 8000):
        network, total = chain_and_sum(length)
        ranges, work[length] = infer_counting_checkpoints(network)
        assert ranges.bounds[total] == (length * (length + 1) // 2,) * 2
    assert work[8000] < 10 * work[1000]


def test_the_checkpoint_can_stop_it():
    def stop():
        raise Stopped

    with pytest.raises(Stopped):
        infer_ranges(chain_and_sum(10)[0], stop)


@pytest.mark.parametrize("name", sorted(RULES.keys() & SIGNATURES.keys()))
def test_no_solution_is_lost(name):
    window = range(-5, 7)
    solvable = 0
    for seed in seeds(40):
        rng = random.Random(f"{name} {seed}")
        network = Network()
        for _ in range(3):
            low, high = sorted(rng.choices(window, k=2))
            network.integer(between(rng.choice([low, -INFINITY]), rng.choice([high, INFINITY])))
        network.boolean()
        for chosen in [name, *rng.sample(sorted(SIGNATURES), rng.randint(0, 1))]:
            network.post(chosen, *random_arguments(rng, chosen, network.variables))
        solutions = network.brute_force(
            {x: [value for value in window if value in x.domain] for x in network.variables}
        )
        # Only an unbounded variable reports its bounds, so give each one an unbounded twin.
        twins = {}
        for x in list(network.variables):
            twins[x] = network.integer()
            network.post("bool2int" if x.is_bool else "int_eq", x, twins[x])
        ranges = infer(network)
        if solutions:
            solvable += 1
            assert ranges is not None, network.flatzinc()
            for x, twin in twins.items():
                low, high = ranges.bounds[twin]
                values = [solution[x] for solution in solutions]
                assert low is None or low <= min(values), network.flatzinc()
                assert high is None or high >= max(values), network.flatzinc()
    assert solvable > 0
