"""Circuits on sparse graphs, where connectivity prunes."""

import random

import pytest

from fzn_solver.engine.inspector import Inspector
from tests.support.harness import check_network
from tests.support.networks import Network
from tests.support.seeds import seeds
from tests.support.solving import posted


def tour_network(name, successors):
    network = Network()
    xs = [network.integer(sorted(targets)) for targets in successors]
    network.post(name, xs, 0)
    network.show(xs)
    return network


@pytest.mark.parametrize("name", ["fzn_solver_circuit", "fzn_solver_subcircuit"])
@pytest.mark.parametrize("seed", seeds(15))
def test_sparse_graph(name, seed):
    rng, count = random.Random(seed), 7
    order = rng.sample(range(count), count)
    successors = [set() for _ in order]
    for place, node in enumerate(order):
        steps = [1, *rng.sample([-2, -1, 0, 0, 2], 2)]
        successors[node] = {order[(place + step) % count] for step in steps}
    assert check_network(tour_network(name, successors), rng)


@pytest.mark.parametrize("is_reversed", [False, True])
@pytest.mark.parametrize("seed", seeds(4))
def test_arcs_go_at_a_gate(seed, is_reversed):
    """Over several words of nodes. The only way out of `inner` is to the gate."""
    rng, count = random.Random(seed), 150
    # The search starts from node 1 and goes to node 0 first, so that `inner` is a subtree.
    gate, *rest = [1, 0, *rng.sample(range(2, count), count - 2)]
    inner, outer = rest[:70], rest[70:]
    arcs = {(u, v) for part in (inner, outer) for u in part for v in rng.sample(part, 20) if u != v}
    arcs |= {(u, gate) for u in inner[:5]} | {(gate, v) for v in outer[:5]}
    arcs |= {(u, v) for u in outer[5:10] for v in inner[5:10]}
    doomed = {(gate, inner[0]), (outer[20], gate)}
    if is_reversed:
        arcs, doomed = ({(v, u) for u, v in part} for part in (arcs, doomed))
    successors = [{v for u, v in arcs | doomed if u == node} for node in range(count)]
    engine = posted(tour_network("fzn_solver_circuit", successors).flatzinc())
    builder, inspector = engine.builder, Inspector(engine.search)
    xs = [builder.var(x) for x in engine.model.source.output_operands()]
    assert inspector.propagate()
    assert {(u, v) for u, x in enumerate(xs) for v in builder.values(x)} == arcs
