"""Sums over literals of which at most one is true."""

import random

import pytest

from fzn_solver.engine.inspector import Inspector
from tests.support.harness import check_network
from tests.support.networks import Network
from tests.support.seeds import seeds
from tests.support.solving import posted


def as_integer(network, flag):
    x = network.integer([0, 1])
    network.post("bool2int", flag, x)
    return x


def random_choice(network, rng):
    """Three 0..1 variables: a posted group, or tests of one variable, which may repeat."""
    if rng.random() < 0.5:
        xs = [network.integer([0, 1]) for _ in range(3)]
        signs = [rng.choice([1, 1, -1]) for _ in xs]
        network.post(rng.choice(["int_lin_eq", "int_lin_le"]), signs, xs, 1 - signs.count(-1))
        return xs
    source = network.integer(range(rng.choice([3, 3, 4])))
    flags = [network.boolean() for _ in range(3)]
    for flag, value in zip(flags, rng.choice([[0, 1, 2], [0, 1, 2], [1, 2, 2]]), strict=True):
        network.post(rng.choice(["int_eq_reif", "int_eq_reif", "int_ne_reif"]), source, value, flag)
    return [as_integer(network, flag) for flag in flags]


@pytest.mark.parametrize("seed", seeds(60))
def test_sum_over_choices(seed):
    rng, network = random.Random(seed), Network()
    xs = [*random_choice(network, rng), *random_choice(network, rng), network.integer([0, 1, 3])]
    weights = [rng.choice([-5, -2, -1, -1, 0, 1, 1, 2, 4]) for _ in xs]
    name, constant = rng.choice(["int_lin_le", "int_lin_eq"]), rng.randint(-3, 4)
    if rng.random() < 0.3:
        network.post(f"{name}_reif", weights, xs, constant, network.boolean())
    else:
        network.post(name, weights, xs, constant)
    check_network(network, rng)


@pytest.mark.parametrize(("name", "bounds"), [("int_lin_eq", (9, 21)), ("int_lin_le", (0, 21))])
def test_the_root_counts_one_weight_of_each_choice(name, bounds):
    network = Network()
    xs, total = [network.integer([0, 1]) for _ in range(9)], network.integer(range(100))
    for first in range(0, 9, 3):
        network.post(name, [1, 1, 1], xs[first : first + 3], 1)
    network.post("int_lin_eq", [3, 4, 7] * 3 + [-1], [*xs, total], 0)
    network.show(network.variables)
    engine = posted(network.flatzinc())
    x = engine.builder.var(engine.model.source.output_operands()[-1])
    assert Inspector(engine.search).propagate()
    assert (engine.builder.lb(x), engine.builder.ub(x)) == bounds
