"""Every global against its definition, reasons included, in each form that it can be posted in."""

import random
from itertools import product

import pytest

from fzn_solver.engine.inspector import Inspector
from fzn_solver.flatzinc.intset import IntSet
from fzn_solver.posting import registry
from fzn_solver.posting.constraints import (
    all_different,
    capacities,
    counting,
    operands,
    packing,
    regular,
    scheduling,
    table,
)
from tests.support.harness import check_constraint
from tests.support.networks import Network
from tests.support.random_globals import GLOBALS
from tests.support.seeds import seeds
from tests.support.solving import posted, solve


def test_every_global_is_covered():
    is_global = [name for name in registry.all_entries() if name.startswith("fzn_")]
    assert {name for name in is_global if "element" not in name} == set(GLOBALS)


@pytest.mark.parametrize("name", GLOBALS)
def test_global(name):
    check_constraint(name, GLOBALS[name], cases=40)


@pytest.mark.parametrize("consistency", ["value_propagation", "bounds", "domain"])
@pytest.mark.parametrize(
    "name", ["fzn_all_different_int", "fzn_alldifferent_except", "fzn_solver_inverse"]
)
def test_consistency_annotation(name, consistency):
    check_constraint(name, GLOBALS[name], consistency=consistency)


def test_matching_of_scattered_values():
    def make(pick):
        values = [-(10**12), -3, 0, 70, 10**12]
        domains = [IntSet.of(pick.rng.sample(values, pick.rng.randint(2, 4))) for _ in range(4)]
        return [[pick.network.integer(domain) for domain in domains]]

    check_constraint("fzn_all_different_int", make, consistency="domain")


def test_permutation():
    check_constraint("fzn_all_different_int", lambda pick: [pick.integers(4, 1, 4)], cases=25)


def test_a_diagram_of_long_chains_becomes_clauses(monkeypatch):
    """Its words are all 1s or all 2s: eighty edges, but only two chains."""
    monkeypatch.setattr(regular, "MOST_EDGES_FOR_CLAUSES", 2)
    network = Network()
    xs = [network.integer([1, 2]) for _ in range(40)]
    alphabet, accepting = IntSet.between(1, 2), IntSet.between(2, 3)
    network.post("fzn_solver_regular", xs, 3, alphabet, [2, 3, 2, 0, 0, 3], 1, accepting)
    network.show(xs)
    assert posted(network.flatzinc()).search.store.propagator_count == 0
    assert sorted(solve(network.flatzinc()).rows) == [(1,) * 40, (2,) * 40]


@pytest.mark.parametrize("arity", [2, 3])
def test_table_that_forbids_few_rows(arity):
    def make(pick):
        rows = list(product(range(3), repeat=arity))
        kept = pick.rng.sample(rows, len(rows) - pick.rng.randint(0, 4))
        return pick.integers(arity, 0, 3), [cell for row in kept for cell in row]

    check_constraint("fzn_solver_table", make, cases=30)


@pytest.mark.parametrize("is_directed", [False, True])
@pytest.mark.parametrize("seed", seeds(20))
def test_the_root_fixes_exactly_what_reachability_needs(seed, is_directed):
    """On graphs too large for brute force: a part is needed if a chosen node is lost without it."""
    rng, network, count = random.Random(seed), Network(), 25
    arcs = [(rng.randint(max(1, head - 4), head - 1), head) for head in range(2, count + 1)]
    arcs += [tuple(rng.sample(range(1, count + 1), 2)) for _ in range(14 if is_directed else 6)]
    rng.shuffle(arcs)
    chosen = {1, *rng.sample(range(2, count + 1), 3)}
    ns = [node in chosen or network.boolean() for node in range(1, count + 1)]
    es = [network.boolean() for _ in arcs]
    tails, heads = map(list, zip(*arcs, strict=True))
    if is_directed:
        network.post("fzn_solver_reachable", tails, heads, 1, ns, es)
    else:
        network.post("fzn_solver_connected", tails, heads, ns, es)

    def is_needed(part):
        kept = [
            arc
            for arc, edge in zip(arcs, es, strict=True)
            if not any(part is x for x in (edge, ns[arc[0] - 1], ns[arc[1] - 1]))
        ]
        kept += [] if is_directed else [arc[::-1] for arc in kept]
        reached = {1}
        for _ in ns:
            reached |= {head for tail, head in kept if tail in reached}
        return not chosen <= reached

    network.show(network.variables)
    engine = posted(network.flatzinc())
    assert Inspector(engine.search).propagate()
    assert list(map(bool, engine.outputs.values())) == list(map(is_needed, network.variables))


#: Small arguments never pass these limits by themselves.
LARGE_FORMS = [
    (all_different, {"MOST_PAIRS": -1}, "all_different"),
    (all_different, {"MOST_PAIRS": -1}, "subcircuit"),
    (table, {"MOST_CELLS_FOR_CLAUSES": 0}, "table"),
    (table, {"MOST_CELLS_FOR_CLAUSES": 0, "MOST_WORDS_FOR_A_COLUMN": 0}, "table"),
    (table, {"MOST_CELLS_FOR_CLAUSES": 0, "MOST_VALUES_TO_FILTER": 2}, "table"),
    (regular, {"MOST_EDGES_FOR_CLAUSES": 0}, "regular"),
    (regular, {"MOST_EDGES_FOR_CLAUSES": 0}, "mdd"),
    (scheduling, {"MOST_TASKS_WITH_PRECEDENCES": 0}, "disjunctive"),
    (packing, {"MOST_BOXES_WITH_LITERALS": 0}, "diffn"),
    (counting, {"MOST_CARDINALITY_LITERALS": 0}, "cardinality"),
    (counting, {"MOST_NVALUE_LITERALS": 0}, "nvalue"),
    (operands, {"MOST_VALUES_TO_LIST": 0}, "among"),
    (capacities, {"MOST_VALUES": 2}, "cardinality"),
    (capacities, {"MOST_VALUES": 2}, "nvalue"),
]


@pytest.mark.parametrize(
    ("name", "module", "limits"),
    [
        pytest.param(name, module, limits, id=f"{name}-{list(limits)[-1]}")
        for module, limits, word in LARGE_FORMS
        for name in GLOBALS
        if word in name
    ],
)
def test_form_for_large_arguments(name, module, limits, monkeypatch):
    for limit, value in limits.items():
        monkeypatch.setattr(module, limit, value)
    check_constraint(name, GLOBALS[name], cases=40)
