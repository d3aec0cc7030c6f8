"""Search by clusters. Ordinary search would make up for its faults, so these limit the failures."""

import random
from collections import Counter
from itertools import combinations, product

import pytest

from fzn_solver.engine.limits import Limits
from fzn_solver.errors import InputError, SolverFault
from fzn_solver.strategies.decomposition import subtree_costs
from fzn_solver.strategies.decomposition.elimination import Elimination
from fzn_solver.strategies.decomposition.graph import ConstraintGraph
from fzn_solver.strategies.decomposition.splitting import Separators, split
from tests.support.limits import AT_ONCE
from tests.support.networks import Network, is_solution
from tests.support.seeds import seeds
from tests.support.solving import NOGOODS, posted, solve, solve_debugged
from tests.trust.random_clusters import check_model


def weighted_chain(blocks, shared, size=6):
    """Three colours, where equal ones cost. Returns its optimum too, by dynamic programming."""
    rng, network = random.Random(blocks), Network()
    stride = size - shared
    xs = [network.integer(range(3)) for _ in range(stride * blocks + shared)]
    network.show(xs)
    weights, clashes = [], []
    best = dict.fromkeys(product(range(3), repeat=shared), 0)
    for start in range(0, stride * blocks, stride):
        costs = {pair: rng.randint(1, 20) for pair in combinations(range(size), 2)}
        for (i, j), weight in costs.items():
            is_equal, clash = network.boolean(), network.integer([0, 1])
            network.introduced |= {is_equal, clash}
            network.post("int_eq_reif", xs[start + i], xs[start + j], is_equal)
            network.post("bool2int", is_equal, clash)
            weights.append(weight)
            clashes.append(clash)
        before, best = best, {}
        for row in product(range(3), repeat=size):
            total = before[row[:shared]] + sum(w for (i, j), w in costs.items() if row[i] == row[j])
            best[row[stride:]] = min(total, best.get(row[stride:], total))
    network.sense, network.objective = "minimize", network.integer(range(sum(weights) + 1))
    network.post("int_lin_eq", [*weights, -1], [*clashes, network.objective], 0)
    return network, min(best.values())


def parity_chain(blocks, total):
    """Each block hands on the parity of all the bits so far, and the last must be `total`."""
    network = Network()
    carry = network.integer([0])
    for _ in range(blocks):
        bits = [network.integer([0, 1]) for _ in range(5)]
        pairs, before, carry = network.integer(range(7)), carry, network.integer([0, 1])
        network.post("int_lin_eq", [2] * 5 + [1, -1, -2], [*bits, before, carry, pairs], 0)
    network.post("int_lin_eq", [1], [carry], total)
    network.show(network.variables)
    return network


@pytest.mark.parametrize("most_steps", [0, 200, 10**6])
@pytest.mark.parametrize("seed", seeds(10))
def test_the_clusters_are_a_tree_decomposition(seed, most_steps):
    rng, network = random.Random(seed), Network()
    xs = [network.integer(range(4)) for _ in range(60)]
    for _ in range(rng.randint(25, 70)):
        start = rng.randrange(55)
        scope = rng.sample(xs[start : start + 6], rng.randint(2, 4))
        network.post("int_lin_ne", [1] * len(scope), scope, 3)
    network.show(xs)
    engine = posted(network.flatzinc(), presolve=False)
    elimination = Elimination(ConstraintGraph(engine.search.store), most_steps)
    count = elimination.cut(3, 100, 2)
    clusters = elimination.clusters()
    assert len(clusters) == count
    assert elimination.is_complete == (most_steps > 200)
    assert count > 3 or not elimination.is_complete

    bags = [{*separator, *own} for _, separator, own in clusters]
    assert max(Counter(x for _, _, own in clusters for x in own).values()) == 1
    for c, (parent, separator, _) in enumerate(clusters):
        assert parent < c
        assert len(separator) <= 3
        assert set(separator) <= (bags[parent] if parent >= 0 else set())
    handles = [engine.builder.view(x)[0] for x in engine.model.source.variables]
    for constraint in network.constraints:
        scope = {handles[x.index] for x in constraint.args[1]}
        assert any(scope <= bag for bag in bags)


def test_a_chain_is_cut_between_its_blocks_and_its_objective_is_left_out():
    network = posted(weighted_chain(8, shared=2)[0].flatzinc())
    found = split(network, Separators(15), 1)
    assert sorted(len(separator) for _, separator, _ in found.clusters) == [0] + [2] * 7


@pytest.mark.parametrize("nogoods", NOGOODS)
@pytest.mark.parametrize("shared", [0, 2])
@pytest.mark.parametrize(
    "search", [{"decompose": True}, {"free_search": True, "limits": AT_ONCE}], ids=["flag", "arm"]
)
def test_the_optima_of_the_clusters_add_up_to_a_proof(search, shared, nogoods):
    network, optimum = weighted_chain(20, shared)
    result = solve(network.flatzinc(), nogoods=nogoods, fail_limit=20_000, **search)
    assert (result.is_exhausted, result.objectives[-1]) == (True, optimum)


def test_merged_clusters_keep_the_optimum():
    network, optimum = weighted_chain(10, shared=2)
    limits = Limits(widest_kept_separator=1, merge_failures=10)
    result = solve(network.flatzinc(), decompose=True, limits=limits, fail_limit=100_000)
    assert (result.is_exhausted, result.objectives[-1]) == (True, optimum)
    assert result.statistics["merges"] > 0


def test_goods_and_nogoods_spare_a_search_without_clauses():
    """Propagation sees no parity, so each block is solved again for each way into it."""
    settings = {"nogoods": "restart", "heuristic": "lex", "solution_limit": 1, "fail_limit": 5000}
    limits = Limits(least_cluster=5)
    text = parity_chain(12, total=1).flatzinc()
    result = solve(text, decompose=True, limits=limits, **settings)
    assert result.is_exhausted
    assert result.rows == []
    assert result.statistics["separatorNogoods"] > 0
    assert not solve(text, **settings).is_exhausted

    network = parity_chain(12, total=0)
    result = solve(network.flatzinc(), decompose=True, limits=limits, **settings)
    assert is_solution(network, result.rows[0])
    assert result.statistics["goods"] >= result.statistics["clusters"] > 5


def test_a_wrong_subtree_cost_is_caught_by_a_known_solution(monkeypatch, tmp_path):
    text = weighted_chain(4, shared=2)[0].flatzinc()
    best = solve(text, decompose=True).rows[-1]
    assert solve_debugged(text, best, tmp_path, decompose=True).is_exhausted
    post = subtree_costs.LinearLessEqual
    monkeypatch.setattr(
        subtree_costs, "LinearLessEqual", lambda *args: post(*args[:3], args[3] - 1)
    )
    with pytest.raises(SolverFault, match="debug-solution"):
        solve_debugged(text, best, tmp_path, decompose=True)


def test_a_graph_that_does_not_split_gets_a_warning_and_ordinary_search():
    network = Network()
    xs = [network.integer(range(4)) for _ in range(4)]
    network.post("fzn_all_different_int", xs)
    network.show(xs)
    result = solve(network.flatzinc(), decompose=True)
    assert len(result.rows) == 24
    assert result.warnings == ["--decompose has no effect: the constraint graph does not split"]


@pytest.mark.parametrize("other", [{"lns": True}, {"continuous": True}, {"deep": "smallest"}])
def test_searches_that_cannot_be_confined_are_refused(other):
    with pytest.raises(InputError, match="--decompose cannot be combined"):
        solve("solve satisfy;", decompose=True, **other)


def test_random_models_that_split():
    tally = Counter()
    for seed in seeds(40):
        check_model(seed, tally)
    assert tally["split"] > tally["solves"] / 4
    assert min(tally["goods"], tally["separatorNogoods"], tally["debugChecks"]) > 0
