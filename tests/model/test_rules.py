"""When free search's presolve applies, and what it makes provable."""

import random
from itertools import combinations

import pytest

from fzn_solver.engine.stop import StopFlag
from fzn_solver.errors import SolverFault, Stopped
from fzn_solver.flatzinc.loading import parse
from fzn_solver.model.presolve import dominance
from fzn_solver.model.presolved import build
from fzn_solver.model.symmetry.detection import find_orderings
from fzn_solver.model.symmetry.orderings import Lexicographic, ValuePrecedence
from fzn_solver.posting import registry
from fzn_solver.posting.network import presolved
from fzn_solver.strategies.arms.prober import Prober
from tests.support.networks import Network
from tests.support.solving import posted, solve, solve_debugged

LOOSE = """var 1..5: x :: output_var; var 1..5: y :: output_var;
    constraint int_lin_le([-1, -1], [x, y], -4);
    solve {} satisfy;"""


def graph(size, edges, colours):
    network = Network()
    xs = [network.integer(range(colours)) for _ in range(size)]
    for a, b in edges:
        network.post("int_ne", xs[a], xs[b])
    network.show(xs)
    return network


def test_pigeons_that_are_spelt_out_need_no_search():
    result = solve(graph(30, combinations(range(30), 2), 29).flatzinc(), node_limit=1)
    assert result.is_exhausted
    assert result.statistics["presolve_all_different"] == 1


def test_boolean_pigeons_are_refuted_through_their_symmetries():
    network = Network()
    rows = [[network.boolean() for _ in range(12)] for _ in range(13)]
    for row in rows:
        network.post("bool_clause", row, [])
    for column in zip(*rows, strict=True):
        for pair in combinations(column, 2):
            network.post("bool_clause", [], list(pair))
    settings = {"solution_limit": 1, "fail_limit": 10_000}
    assert solve(network.flatzinc(), **settings, free_without="lp").is_exhausted
    assert not solve(network.flatzinc(), **settings, free_without="lp,symmetry").is_exhausted


def test_colours_under_a_maximum_are_interchangeable():
    rng = random.Random(1)
    network = graph(30, [e for e in combinations(range(30), 2) if rng.random() < 0.85], 20)
    network.sense, network.objective = "minimize", network.integer(range(20))
    network.post("array_int_maximum", network.objective, network.variables[:-1])
    result = solve(network.flatzinc(), fail_limit=20_000)
    assert result.is_exhausted
    orderings, _ = find_orderings(result.solver.model, lambda: None)
    pairs = [each[:2] for each in orderings if isinstance(each, ValuePrecedence)]
    assert pairs == [(colour, colour + 1) for colour in range(19)]


def test_the_rows_and_columns_of_a_matrix_are_each_ordered_in_a_chain():
    network = Network()
    rows = [[network.boolean() for _ in range(4)] for _ in range(3)]
    for line in [*rows, *map(list, zip(*rows, strict=True))]:
        network.post("bool_lin_eq", [1] * len(line), line, 2)
    model = presolved(parse(network.flatzinc().encode()), StopFlag())
    columns = [Lexicographic([(j + i, j + i + 1) for i in (0, 4, 8)]) for j in range(3)]
    chain = [Lexicographic([(i + j, i + j + 4) for j in range(4)]) for i in (0, 4)]
    assert find_orderings(model, lambda: None)[0] == columns + chain


def test_one_solution_may_be_any():
    result = solve(LOOSE.format(""), solution_limit=1)
    assert (result.rows, result.statistics["presolve_dual_fixing"]) == ([(5, 5)], 2)


@pytest.mark.parametrize(
    ("annotation", "settings", "first", "count"),
    [
        (":: int_search([x, y], input_order, indomain_min)", {"solution_limit": 1}, (1, 3), 1),
        (":: warm_start([x, y], [2, 2])", {"solution_limit": 1}, (2, 2), 1),
        ("", {"solution_limit": 1, "presolve": False}, (1, 3), 1),
        ("", {"solution_limit": 5}, (1, 3), 5),
        ("", {"solution_limit": 0}, (1, 3), 22),
    ],
)
def test_no_solution_is_lost_where_it_could_be_missed(annotation, settings, first, count):
    result = solve(LOOSE.format(annotation), **settings)
    assert (result.rows[0], len(result.rows)) == (first, count)
    assert result.solver.model.rule_counts == {}


def test_a_variable_without_bounds_is_not_fixed_to_the_engines():
    result = solve(LOOSE.format("").replace("var 1..5: x", "var int: x"), solution_limit=1)
    assert abs(result.rows[0][0]) < 100


def test_a_known_solution_exposes_a_wrong_rule(monkeypatch, tmp_path):
    text = LOOSE.replace("{} satisfy", "minimize x")
    assert solve_debugged(text, (1, 3), tmp_path).objectives == [1]

    right = dominance.fix_by_dominance

    def wrong(draft):
        right(draft)
        draft.known.assign(1, 4)

    monkeypatch.setattr(dominance, "fix_by_dominance", wrong)
    with pytest.raises(SolverFault, match="the presolve rule dominance excludes"):
        solve_debugged(text, (1, 3), tmp_path)


def test_a_dense_graph_exhausts_the_budget_and_heeds_a_stop():
    rng = random.Random(1)
    network = graph(250, [e for e in combinations(range(250), 2) if rng.random() < 0.9], 40)
    source, calls = parse(network.flatzinc().encode()), []

    def presolve(keeps, most_calls):
        def checkpoint():
            calls.append(None)
            if len(calls) > most_calls:
                raise Stopped

        calls.clear()
        settings = {"simplifies": True, "keeps_every_variable": False, "known_solution": None}
        build(source, registry.signatures_of, checkpoint, keeps=keeps, **settings)
        return len(calls)

    plain, whole = presolve("order", 10**6), presolve("optimum", 10**6)
    assert plain + 20 < whole < 4 * plain
    with pytest.raises(Stopped):
        presolve("optimum", plain + 10)


def test_probing_sees_through_globals():
    network = posted("""var 1..2: x; var 1..2: y; var 1..9: z;
        var bool: b; var bool: c; var 0..99: w;
        constraint fzn_all_different_int([x, y, z]) :: value_propagation;
        constraint int_le_imp(40, w, b);
        constraint bool_not(b, c);
        constraint int_le_imp(70, w, c);
        solve satisfy;""")
    builder, variables = network.builder, network.model.source.variables
    z, w = builder.var(variables[2]), builder.var(variables[5])
    prober = Prober(network.search, builder.handle_count())
    assert prober.probe(1)
    assert (builder.lb(z), builder.lb(w)) == (3, 40)
    assert prober.findings >= 3
