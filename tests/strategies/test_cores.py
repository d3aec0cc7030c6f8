import random
from itertools import combinations, pairwise

import pytest

from fzn_solver.options.arms import ARMS
from fzn_solver.posting.costs import find_costs
from fzn_solver.strategies import scheduler
from fzn_solver.strategies.cores.regrouping import MirroredRegrouping
from tests.support.limits import AT_ONCE
from tests.support.networks import Network, is_solution
from tests.support.seeds import seeds
from tests.support.solving import posted, solve, solve_debugged


def total_of(network, weights, terms):
    total = network.integer(range(-3000, 3000))
    network.post("int_lin_eq", [*weights, -1], [*terms, total], 0)
    return total


def flag_of(network, name, *operands):
    holds, flag = network.boolean(), network.integer([0, 1])
    network.post(name, *operands, holds)
    network.post("bool2int", holds, flag)
    return flag


def soft_network(seed):
    """Costs of every kind, some of them twice, in nested sums."""
    rng, network = random.Random(seed), Network()
    xs = [network.integer(rng.sample(range(-4, 9), rng.randint(2, 5))) for _ in range(10)]
    for pair in rng.sample(list(combinations(xs, 2)), 6):
        network.post("int_lin_ne", [1, -1], list(pair), rng.randint(-1, 1))
    costs = rng.sample(xs, 3)
    for _ in range(30):
        x, y = rng.sample(xs, 2)
        other = rng.choice([y, y, rng.choice(list(x.domain))])
        costs.append(flag_of(network, f"int_{rng.choice(['eq', 'ne', 'le'])}_reif", x, other))
    for _ in range(2):
        costs.append(network.integer(range(-40, 90)))
        network.post(rng.choice(["int_max", "int_times"]), *rng.sample(xs, 2), costs[-1])
    for _ in range(rng.randint(0, 3)):
        costs.append(total_of(network, rng.choices([1, 1, 2, -1], k=4), rng.sample(costs, 4)))
    weights = rng.choices(rng.choice([[1], [1, 2, 3], [-3, -1, 1, 2, 7, 20]]), k=len(costs))
    network.sense = rng.choice(["minimize", "maximize"])
    network.objective = total_of(network, weights, costs)
    network.show(network.variables)
    return network


def disjoint_edges(count):
    """A cover needs an end of each, which plain learning takes exponentially long to see."""
    network, flags = Network(), []
    for _ in range(count):
        flags += [network.integer([0, 1]) for _ in range(2)]
        network.post("int_lin_le", [-1, -1], flags[-2:], -1)
    network.sense, network.objective = "minimize", total_of(network, [1] * len(flags), flags)
    network.show(flags)
    return network.flatzinc()


#: A long run of the complete search would finish these networks by itself.
SHORT_TURNS = {"free_search": True, "limits": AT_ONCE, "restart_scale": 1}


@pytest.fixture
def mostly_cores(monkeypatch):
    monkeypatch.setitem(ARMS, "cores", ARMS["cores"]._replace(weight=1e6))
    for name in ("local", "lns", "greedy", "lp", "bivs", "dfs", "probing", "symmetry"):
        monkeypatch.setitem(ARMS, name, ARMS[name]._replace(is_default=False))
    monkeypatch.setattr(scheduler, "COMPLETE_FLOOR", 0)


@pytest.mark.parametrize("seed", seeds(60))
def test_the_optimum_is_that_of_plain_search(seed, mostly_cores):
    network = soft_network(seed)
    text = network.flatzinc()
    optimum = solve(text, nogoods="none", heuristic="dom").objectives[-1:]
    for settings in ({}, {"presolve": False}, {"threads": 3}, {"free_with": "chs,random,bandit"}):
        result = solve(text, **SHORT_TURNS, **settings)
        assert (result.objectives[-1:], result.is_exhausted) == (optimum, True)
        assert all(is_solution(network, row) for row in result.rows)
    sign = 1 if network.sense == "minimize" else -1
    for limit in (3, 10, 30):
        early = solve(text, **SHORT_TURNS, fail_limit=limit)
        assert all(sign * early.statistics["objectiveBound"] <= sign * best for best in optimum)
        assert all(sign * a > sign * b for a, b in pairwise(early.objectives))


def test_those_networks_do_go_through_cores(mostly_cores):
    texts = [soft_network(seed).flatzinc() for seed in range(20)]
    results = [solve(text, **SHORT_TURNS) for text in texts]
    assert sum(result.statistics.get("arm_cores_runs", 0) >= 10 for result in results) >= 15


def test_cores_of_the_second_engine_keep_the_optimum(mostly_cores, monkeypatch, tmp_path):
    cores, regroup = [], MirroredRegrouping.regroup
    monkeypatch.setattr(MirroredRegrouping, "regroup", lambda *a: cores.append(a) or regroup(*a))
    for seed in range(10):
        text = soft_network(seed).flatzinc()
        plain = solve(text, nogoods="none", heuristic="dom")
        if plain.rows:
            settings = {**SHORT_TURNS, "free_with": "second_cores"}
            result = solve_debugged(text, plain.rows[-1], tmp_path, **settings)
            assert result.objectives[-1] == plain.objectives[-1]
    assert len(cores) >= 10


def test_cores_prove_what_learning_alone_does_not():
    text = disjoint_edges(40)
    settings = {"free_search": True, "fail_limit": 20_000, "presolve": False}
    result = solve(text, free_without="lp,clusters", **settings)
    assert (result.objectives[-1], result.is_exhausted) == (40, True)
    assert not solve(text, free_without="cores,lp,clusters", **settings).is_exhausted
    result = solve(text, free_without="lp,clusters", **settings)
    assert (result.objectives[-1], result.is_exhausted) == (40, True)
    assert not solve(text, free_without="cores,lp,clusters", **settings).is_exhausted


def costs_of(text):
    return find_costs(posted(text, presolve=False))


def test_a_sum_within_the_sum_is_opened_and_a_difference_is_not():
    declarations = "".join(f"var 0..9: {name};" for name in "abcde")
    costs = costs_of(f"""{declarations} var 0..99: inner; var 0..9: gap; var 0..999: total;
        constraint int_lin_eq([1, 2, -1], [a, b, inner], -4);
        constraint int_lin_eq([1, -1, -1], [c, d, gap], 0);
        constraint int_lin_eq([3, 5, 7, 1, -1], [inner, gap, e, a, total], 0);
        solve minimize total;""")
    assert (costs.scale, sorted(costs.weights.values()), costs.limit) == (1, [4, 5, 6, 7], -12)


def test_a_count_is_opened_into_its_literals():
    costs = costs_of("""var 0..3: a; var 0..3: b; var 0..3: c; var 0..3: n; var 0..99: total;
        constraint fzn_count_eq([a, b, c], 2, n);
        constraint int_lin_eq([5, 1, -1], [n, a, total], 0);
        solve minimize total;""")
    assert sorted(costs.weights.values()) == [1, 5, 5, 5]


@pytest.mark.parametrize(
    "constraint",
    [
        "int_max(x, y, z)",
        "int_lin_le_reif([1, 1, -1], [x, y, z], 0, b)",
        f"int_lin_eq([{2**54}, 1, -1], [x, y, z], 0)",
    ],
)
def test_other_objectives_have_no_costs(constraint):
    declarations = f"var 0..9: x; var 0..9: y; var 0..{2**58}: z; var bool: b;"
    assert costs_of(f"{declarations} constraint {constraint}; solve minimize z;") is None
