"""What each kind frees, and that it leads to no wrong answer."""

import random
from itertools import combinations, pairwise

import pytest

from fzn_solver.options.arms import ARMS
from fzn_solver.strategies.lns.moves import Moves
from tests.support.limits import AT_ONCE
from tests.support.networks import Network, is_solution, literal
from tests.support.seeds import seeds
from tests.support.solving import only, solve


def moves_of(network):
    """As they stand after a short search."""
    result = solve(network.flatzinc(), lns=True, fail_limit=50, free_without="walk,cores")
    setup = result.solver.worker.strategy.setup
    setup.network.search.restart()
    moves = Moves(setup, seed=1)
    moves.kinds.refresh()
    return moves


def selections(moves, name, wanted):
    select = next(each.select for each in moves.tunings if each.name == f"lns_{name}")
    return [select(wanted) for _ in range(30)]


def freed(moves, name, wanted):
    return [sorted(each.nearest[: each.count_free]) for each in selections(moves, name, wanted)]


def with_search(network, xs):
    """The objective takes several solutions, and has nothing to do with the variables."""
    network.show(xs)
    network.annotations = [f"int_search({literal(xs)}, input_order, indomain_min, complete)"]
    network.sense, network.objective = "maximize", network.integer(range(4))
    first = f"int_search({literal([network.objective])}, input_order, indomain_min, complete)"
    network.annotations.append(f"relax_and_reconstruct({literal(xs)}, 50)")
    network.annotations.append(first)
    return network


def two_chains():
    """One through the even places, and one through the odd."""
    network = Network()
    xs = [network.integer(range(9)) for _ in range(20)]
    for chain in (xs[::2], xs[1::2]):
        for pair in pairwise(chain):
            network.post("int_ne", *pair)
    return with_search(network, xs)


def test_the_plain_kinds():
    moves = moves_of(two_chains())
    for places in freed(moves, "graph", 5):
        assert places == list(range(places[0], places[0] + 10, 2))
    for places in freed(moves, "segment", 5):
        assert places in [sorted((start + i) % 20 for i in range(5)) for start in range(20)]
    assert freed(moves, "graph", 20)[0] == list(range(20))
    assert {len(set(places)) for places in freed(moves, "random", 5)} == {5}


def test_what_is_not_freed_is_kept():
    moves = moves_of(two_chains())
    for tuning in moves.tunings:
        free = moves.free(tuning, 0.2)
        assert sorted([*free, *moves.neighbourhood.kept_places()]) == list(range(20))


def test_windows_and_bins_follow_the_values():
    network = Network()
    xs = [network.integer(range(7 * i % 10, 12)) for i in range(20)]
    moves = moves_of(with_search(network, xs))
    values = moves.kinds.values
    assert len(set(values)) == 10
    for places in freed(moves, "window", 4):
        assert max(values[i] for i in places) - min(values[i] for i in places) <= 2
    for places in freed(moves, "values", 4):
        bins = {values[i] for i in places}
        assert places == [i for i in range(20) if values[i] in bins]
        assert len(bins) == 2


def test_rows_are_whole_rows_or_columns():
    network = Network()
    xs = [network.integer(range(6)) for _ in range(36)]
    lines = [[*range(6 * i, 6 * i + 6)] for i in range(6)] + [[*range(i, 36, 6)] for i in range(6)]
    for line in lines:
        network.post("fzn_all_different_int", [xs[i] for i in line])
    for places in freed(moves_of(with_search(network, xs)), "rows", 10):
        whole = [line for line in lines if set(line) <= set(places)]
        assert places == sorted({place for line in whole for place in line})
        assert len(whole) == 2


def job_shop(seed, jobs=4, machines=3):
    """Some machines are `cumulative`, and the others are spelled out as pairs."""
    rng, network, tasks = random.Random(seed), Network(), [[] for _ in range(machines)]
    network.sense, network.objective = "minimize", network.integer(range(30 * jobs))
    for _ in range(jobs):
        starts = [network.integer(range(30 * jobs)) for _ in range(machines)]
        steps = zip(
            starts, [*starts[1:], network.objective], rng.sample(tasks, machines), strict=True
        )
        for start, following, machine in steps:
            machine.append((start, length := rng.randint(2, 9)))
            network.post("int_lin_le", [1, -1], [start, following], -length)
    for machine in tasks:
        if rng.random() < 0.5:
            starts, lengths = map(list, zip(*machine, strict=True))
            network.post("fzn_cumulative", starts, lengths, rng.choices([1, 2, 3], k=jobs), 3)
            continue
        for (x, x_length), (y, y_length) in combinations(machine, 2):
            before, after = network.boolean(), network.boolean()
            network.post("int_lin_le_reif", [1, -1], [x, y], -x_length, before)
            network.post("int_lin_le_reif", [1, -1], [y, x], -y_length, after)
            network.post("bool_clause", [before, after], [])
    network.show(network.variables)
    return network


def tour(seed, stops=7):
    rng, network = random.Random(seed), Network()
    successors = [network.integer(range(1, stops + 1)) for _ in range(stops)]
    network.post("fzn_solver_circuit", successors, 1)
    legs = [network.integer(range(100)) for _ in successors]
    for successor, leg in zip(successors, legs, strict=True):
        network.post("array_int_element", successor, rng.choices(range(100), k=stops), leg)
    network.sense, network.objective = "minimize", network.integer(range(100 * stops))
    network.post("int_lin_eq", [1] * stops + [-1], [*legs, network.objective], 0)
    network.show(network.variables)
    return network


@pytest.mark.parametrize("seed", range(4))
def test_a_schedule_keeps_orders_and_leaves_its_times_free(seed):
    moves = moves_of(job_shop(seed, jobs=8, machines=5))
    times = [place for place in range(moves.count) if place in moves.kinds.integers]
    for name in ("order_window", "order_random"):
        for selection in selections(moves, name, moves.count // 5):
            assert len(selection.orders) > 5
            assert len(set(times) - set(selection.nearest[: selection.count_free])) < len(times) / 4


@pytest.mark.parametrize("arm", ["lns", "walk", "greedy"])
@pytest.mark.parametrize("make", [job_shop, tour])
@pytest.mark.parametrize("seed", seeds(10))
def test_the_optimum_is_that_of_plain_search(seed, make, arm, monkeypatch):
    monkeypatch.setitem(ARMS, arm, ARMS[arm]._replace(weight=50))
    network = make(seed)
    text = network.flatzinc()
    result = solve(text, seed=seed, limits=AT_ONCE, restart_scale=1)
    optimum = solve(text, heuristic="vsids").objectives[-1]
    assert (result.objectives[-1], result.is_exhausted) == (optimum, True)
    assert all(is_solution(network, row) for row in result.rows)


def solutions_by(arm, network):
    result = solve(network.flatzinc(), work_limit=0.15, limits=AT_ONCE, free_without="schedule,lp")
    assert is_solution(network, result.rows[-1])
    return result.statistics[f"arm_{arm}_solutions"]


@pytest.mark.parametrize("kind", ["order_window", "order_random", "route", "costs", "conflicts"])
def test_each_kind_alone_finds_solutions(kind, monkeypatch):
    available = Moves.available
    monkeypatch.setattr(Moves, "available", lambda self: {kind: available(self)[kind]})
    network = job_shop(1, 12, 8) if "order" in kind else tour(1, 40)
    assert solutions_by(f"lns_{kind}", network) > 0


@pytest.mark.parametrize("arm", ["walk", "greedy"])
def test_each_arm_finds_solutions(arm, monkeypatch):
    monkeypatch.setitem(ARMS, arm, ARMS[arm]._replace(weight=50))
    assert solutions_by(arm, tour(1, 40)) > 0


def test_a_stuck_walk_fills_its_pool_with_unlike_solutions(monkeypatch):
    monkeypatch.setitem(ARMS, "walk", ARMS["walk"]._replace(weight=500))
    result = solve(
        tour(1, 25).flatzinc(),
        work_limit=0.4,
        limits=AT_ONCE,
        free_without=only("lns", "walk"),
    )
    arms = result.solver.worker.strategy.arms.values()
    members = next(arm for arm in arms if arm.plan.name == "walk").walker.pool.members
    assert len(members) > 1
    assert not any(one.is_like(other) for one, other in combinations(members, 2))
