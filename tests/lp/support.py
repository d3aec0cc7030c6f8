"""Problems that need a relaxation, and settings under which it does nearly all the work."""

import random
from contextlib import contextmanager

import pytest

from fzn_solver.options.arms import ARMS
from fzn_solver.strategies import scheduler
from fzn_solver.strategies.relaxation import arm, solvers
from tests.support.limits import AT_ONCE
from tests.support.networks import Network

LP_FIRST = {"free_search": True, "limits": AT_ONCE, "restart_scale": 1}


@contextmanager
def only_lp(uses_highs=False):
    with pytest.MonkeyPatch.context() as patch:
        patch.setitem(ARMS, "lp", ARMS["lp"]._replace(weight=1e6))
        for name in ("local", "lns", "greedy", "cores", "bivs", "dfs"):
            patch.setitem(ARMS, name, ARMS[name]._replace(is_default=False))
        patch.setattr(scheduler, "COMPLETE_FLOOR", 0)
        patch.setattr(arm, "LEAST_SLICE", 0.01)
        if uses_highs:
            patch.setattr(solvers, "MOST_SIMPLEX_ROWS", 0)
        yield


def optimise(network, sense, weights, xs):
    network.sense, network.objective = sense, network.integer(range(-(10**5), 10**5))
    network.post("int_lin_eq", [*weights, -1], [*xs, network.objective], 0)
    network.show(network.variables)
    return network


def flag(network, name, *operands):
    holds, value = network.boolean(), network.integer([0, 1])
    network.post(name, *operands, holds)
    network.post("bool2int", holds, value)
    return value


def priced(network, xs, prices):
    costs = [network.integer(set(row)) for row in prices]
    for x, row, cost in zip(xs, prices, costs, strict=True):
        network.post("array_int_element", x, row, cost)
    return optimise(network, "minimize", [1] * len(xs), costs)


def assignment(size, seed):
    rng, network = random.Random(seed), Network()
    xs = [network.integer(range(1, size + 1)) for _ in range(size)]
    network.post("fzn_all_different_int", xs)
    return priced(network, xs, [rng.choices(range(1000), k=size) for _ in xs])


def tour(size, seed, name="fzn_solver_circuit"):
    rng, network = random.Random(seed), Network()
    towns = [(rng.randrange(100), rng.randrange(100)) for _ in range(size)]
    xs = [network.integer(range(1, size + 1)) for _ in towns]
    network.post(name, xs, 1)
    # Leaving a town out has a price too.
    ways = [[abs(a - c) + abs(b - d) or rng.randrange(80) for c, d in towns] for a, b in towns]
    return priced(network, xs, ways)


def subtour(size, seed):
    return tour(size, seed, "fzn_solver_subcircuit")


def knapsack(size, seed):
    rng, network = random.Random(seed), Network()
    xs = [network.integer([0, 1]) for _ in range(size)]
    for _ in range(2):
        weights = rng.choices(range(20, 200), k=size)
        network.post("int_lin_le", weights, xs, sum(weights) // 3)
    return optimise(network, "maximize", rng.choices(range(10, 200), k=size), xs)


def integer_program(size, seed):
    """Mixed signs, equations, holes and conditions, around a point that satisfies them."""
    rng, network = random.Random(seed), Network()
    domains = [rng.choice([[0, 1], [0, 1], range(-3, 6), [-2, 0, 1, 7]]) for _ in range(size)]
    xs, point = [network.integer(each) for each in domains], [rng.choice(each) for each in domains]
    for _ in range(size // 2):
        places = rng.sample(range(size), 5)
        weights = rng.choices([-13, -7, -4, -1, 1, 2, 5, 9, 17], k=5)
        total = sum(weight * point[k] for weight, k in zip(weights, places, strict=True))
        name, terms = rng.choice(["int_lin_le"] * 4 + ["int_lin_eq"]), [xs[k] for k in places]
        if rng.random() < 0.2:
            xs.append(flag(network, f"{name}_reif", weights, terms, total))
        else:
            network.post(name, weights, terms, total)
    return optimise(network, "minimize", rng.choices(range(-20, 20), k=len(xs)), xs)


def independent_set(size, seed):
    rng, network = random.Random(seed), Network()
    xs = [network.integer([0, 1]) for _ in range(size)]
    for k, x in enumerate(xs):
        for y in xs[:k]:
            if rng.random() < 0.4:
                network.post("int_lin_le", [1, 1], [x, y], 1)
    return optimise(network, "maximize", rng.choices(range(5, 12), k=size), xs)


def roster(nurses, days, days_off):
    """Two on each of three shifts, and value 4 is a day off."""
    network = Network()
    rows = [[network.integer(range(1, 5)) for _ in range(days)] for _ in range(nurses)]
    for day in zip(*rows, strict=True):
        for shift in (1, 2, 3):
            staff = [flag(network, "int_eq_reif", x, shift) for x in day]
            network.post("int_lin_le", [-1] * nurses, staff, -2)
    for row in rows:
        network.post("fzn_count_leq", row, 4, days_off)
    network.show(network.variables)
    return network
