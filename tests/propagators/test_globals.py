"""Every global against its definition, reasons included, in each form that it can be posted in."""

import pytest

from fzn_solver.flatzinc.intset import IntSet
from fzn_solver.posting import registry
from fzn_solver.posting.constraints import (
    capacities,
    counting,
    operands,
    packing,
    regular,
    scheduling,
    table,
)
from tests.support.harness import check_constraint
from tests.support.random_globals import GLOBALS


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


#: Small arguments never pass these limits by themselves.
LARGE_FORMS = [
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
