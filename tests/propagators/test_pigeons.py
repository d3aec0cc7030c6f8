"""The matchings of global_cardinality, nvalue and alldifferent_except, on crowded values."""

import pytest

from fzn_solver.flatzinc.intset import IntSet
from tests.support.harness import Picker, check_constraint, check_network
from tests.support.networks import Network
from tests.support.seeds import seeds
from tests.support.solving import NOGOODS, solve

POOLS = [[0, 1, 2, 3], [-1, 0, 1, 2, 3], [-(10**12), 0, 1, 70, 2**62]]


def crowd(pick, pool):
    """Five or six operands with few values each, so that Hall sets are common."""
    return [
        pick.integer(0, 2)
        if pick.is_odd()
        else pick.network.integer(IntSet.of(pick.rng.sample(pool, pick.rng.randint(2, 3))))
        for _ in range(pick.rng.randint(5, 6))
    ]


def test_cardinality_between_constants():
    def make(pick):
        pool = pick.rng.choice(POOLS)
        cover = pick.rng.sample(pool, pick.rng.randint(3, len(pool)))
        lows = [pick.rng.choice([0, 1, 1, 2]) for _ in cover]
        return crowd(pick, pool), cover, lows, [low + pick.rng.randint(0, 2) for low in lows]

    check_constraint("fzn_global_cardinality_low_up", make)


def test_cardinality_with_variable_counts():
    def make(pick):
        pool = pick.rng.choice(POOLS)
        xs, cover = crowd(pick, pool)[:5], pick.rng.sample(pool, 3)
        return xs, cover, pick.integers(3, 0, 2)

    check_constraint("fzn_global_cardinality", make, cases=30)


def test_nvalue():
    def make(pick):
        xs = crowd(pick, pick.rng.choice(POOLS))
        return pick.integer(*pick.rng.choice([(1, 3), (3, 5)])), xs

    check_constraint("fzn_nvalue", make, cases=40)


def random_counter(pick, x):
    """A Boolean that says something about x, often whether it is exempt."""
    counter, rng = pick.network.boolean(), pick.rng
    name = rng.choice(["int_eq", "int_ne", "int_le", "int_lt", "set_in"])
    arguments = {"int_lt": (0, x), "set_in": (x, pick.subset(0, 2))}.get(name, (x, 0))
    pick.network.post(name + rng.choice(["_reif", "_reif", "_imp"]), *arguments, counter)
    sign = 1 if name in ("int_eq", "int_le") else -1
    return counter, sign * rng.choice([1, 1, 1, 2, -1])


def test_sums_of_exempt_variables():
    satisfiable = 0
    for seed in seeds(60):
        pick = Picker(seed)
        rng, network = pick.rng, pick.network
        xs = pick.integers(4, rng.choice([0, 0, -1]), 2)
        exempt = rng.choice([IntSet.of([0]), IntSet.of([0]), IntSet.of([-1, 0]), IntSet.of([0, 2])])
        network.post("fzn_alldifferent_except", xs, exempt)
        kind = rng.random()
        if kind < 0.2:
            network.post("fzn_among", pick.integer(0, 3), xs, pick.subset(-1, 2))
        elif kind < 0.3:
            network.post("fzn_count_geq", xs[rng.randint(0, 1) :], 0, pick.integer(0, 3))
        else:
            counters, weights = zip(*(random_counter(pick, x) for x in xs), strict=True)
            limit = sum(min(weight, 0) for weight in weights) + rng.randint(1, 3)
            network.post("bool_lin_le", list(weights), list(counters), limit)
        satisfiable += check_network(network, rng)
    assert satisfiable


def test_exempt_variables_counted_in_parts():
    satisfiable = 0
    for seed in seeds(6, least=6):
        pick = Picker(seed)
        xs = [pick.network.integer([0, pick.rng.randint(1, 5)]) for _ in range(7)]
        settled = [pick.network.integer(range(3, 7)) for _ in range(pick.rng.randint(0, 1))]
        pick.network.post("fzn_alldifferent_except", xs + settled, IntSet.of([0]))
        for part in (xs[:3], xs[pick.rng.randint(2, 4) :]):
            pick.network.post("fzn_count_geq", part, 0, pick.rng.randint(1, 2))
        satisfiable += check_network(pick.network, pick.rng)
    assert satisfiable


def overfull_shifts(network):
    xs = [network.integer(range(1, 7 if i < 19 else 13)) for i in range(30)]
    network.post("fzn_global_cardinality_low_up", xs, list(range(1, 13)), [0] * 12, [3] * 12)


def understaffed_shifts(network):
    xs = [network.integer(range(1 if i < 17 else 7, 14)) for i in range(40)]
    network.post("fzn_global_cardinality_low_up", xs, list(range(1, 13)), [3] * 12, [40] * 12)


def too_many_values(network):
    xs = [network.integer(range(1, 15)) for _ in range(20)]
    wide = [network.integer(IntSet.between(0, 10**9)) for _ in range(3)]
    network.post("fzn_nvalue", 18, xs + wide)


def too_few_values(network):
    xs = [network.integer(range(i, 200, 15)) for i in range(15)]
    network.post("fzn_nvalue", network.integer(range(15)), xs)


def none_can_be_exempt(network):
    xs = [network.integer(range(int(i < 13), 13)) for i in range(20)]
    network.post("fzn_alldifferent_except", xs, IntSet.of([0]))


def too_few_exempt_in_each_half(network):
    xs = [network.integer(range(13)) for _ in range(20)]
    network.post("fzn_alldifferent_except", xs, IntSet.of([0]))
    network.post("fzn_count_geq", xs[:10], 0, 3)
    network.post("fzn_count_geq", xs[10:], 0, 4)


def too_few_exempt(name, weight, limit):
    def post(network):
        xs = [network.integer(range(13)) for _ in range(16)]
        counters = [network.boolean() for _ in xs]
        network.post("bool_lin_le", [weight] * 16, counters, limit)
        for x, counter in zip(xs, counters, strict=True):
            arguments = (x, IntSet.between(1, 12)) if "set" in name else (0, x)
            network.post(name, *arguments, counter)
        network.post("fzn_alldifferent_except", xs, IntSet.of([0]))

    return pytest.param(post, id=name)


@pytest.mark.parametrize("nogoods", NOGOODS)
@pytest.mark.parametrize(
    "post",
    [
        overfull_shifts,
        understaffed_shifts,
        too_many_values,
        too_few_values,
        none_can_be_exempt,
        too_few_exempt_in_each_half,
        too_few_exempt("int_eq_reif", 1, 3),
        too_few_exempt("int_lt_reif", -1, -13),
        too_few_exempt("int_ne_imp", -2, -25),
        too_few_exempt("set_in_reif", -1, -13),
    ],
)
def test_refuted_without_search(post, nogoods):
    network = Network()
    post(network)
    result = solve(network.flatzinc(), nogoods=nogoods, node_limit=1)
    assert result.is_exhausted
    assert not result.rows
