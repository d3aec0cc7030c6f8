"""The bounds that globals give to unbounded variables."""

import pytest

from fzn_solver import InputError, solve
from fzn_solver.flatzinc.intset import IntSet
from fzn_solver.model.bounds.global_range_rules import GLOBAL_RULES
from fzn_solver.model.bounds.ranges import Ranges, infer_ranges
from tests.support.harness import Picker
from tests.support.networks import Network
from tests.support.random_globals import GLOBALS
from tests.support.seeds import seeds

between = IntSet.between


# `u` is unbounded, and `v(low, high)` is a new variable.
@pytest.mark.parametrize(
    ("name", "arguments", "expected"),
    [
        ("solver_table", lambda u, v: ([v(0, 9), u], [1, 7, 2, -3]), (-3, 7)),
        ("solver_regular", lambda u, v: ([u], 1, between(4, 5), [1, 1], 1, between(1, 1)), (4, 5)),
        ("mdd", lambda u, v: ([u], 1, [1], 1, [1], [between(3, 6)], [0]), (3, 6)),
        ("solver_circuit", lambda u, v: ([u, v(0, 2), v(0, 2)], 0), (0, 2)),
        ("solver_subcircuit", lambda u, v: ([u, v(5, 6)], 5), (5, 6)),
        ("solver_inverse", lambda u, v: ([u, v(7, 8)], 1, [v(1, 2), v(1, 2)], 7), (7, 8)),
        ("count_eq", lambda u, v: ([v(1, 2), v(1, 2)], 1, u), (0, 2)),
        ("count_eq", lambda u, v: ([v(1, 2), v(4, 5)], u, 1), (1, 5)),
        ("count_leq", lambda u, v: ([u, v(1, 5)], 3, 2), (3, 3)),
        ("count_lt", lambda u, v: ([v(1, 2), v(1, 2)], 1, u), (None, 1)),
        ("count_gt", lambda u, v: ([v(1, 2), v(1, 2)], 1, u), (1, None)),
        ("among", lambda u, v: (2, [u, v(1, 5)], between(2, 4)), (2, 4)),
        ("nvalue", lambda u, v: (u, [v(1, 5), v(1, 5)]), (1, 2)),
        ("global_cardinality", lambda u, v: ([v(1, 2)], [1], [u]), (0, 1)),
        ("global_cardinality", lambda u, v: ([u, v(1, 4)], [1, 4], [1, 1]), (1, 4)),
        ("global_cardinality", lambda u, v: ([u, v(1, 4)], [1, 4], [1, v(0, 1)]), (None, None)),
        ("global_cardinality_closed", lambda u, v: ([u], [4, 2], [v(0, 1), v(0, 1)]), (2, 4)),
        ("global_cardinality_low_up", lambda u, v: ([u, 1], [1, 1], [1, 1], [2, 2]), (None, None)),
        ("global_cardinality_low_up_closed", lambda u, v: ([u], [4, 2], [0, 0], [1, 1]), (2, 4)),
        ("solver_bin_packing_capa", lambda u, v: ([5, 5], 3, [u], [2]), (3, 4)),
        ("solver_bin_packing_load", lambda u, v: ([u, v(0, 9)], 1, [v(1, 2)], [6]), (0, 6)),
        ("solver_arg_max", lambda u, v: ([v(0, 9), v(0, 9)], 3, u), (3, 4)),
        ("solver_arg_min", lambda u, v: ([u, v(2, 9)], 1, 2), (2, None)),
        ("increasing_int", lambda u, v: ([v(1, 9), u, v(0, 5)],), (1, 5)),
        ("lex_less_int", lambda u, v: ([1, u, 0], [1, v(0, 5), 1]), (None, 5)),
        ("seq_precede_chain_int", lambda u, v: ([v(0, 1), u],), (None, 2)),
        ("cumulative", lambda u, v: ([v(0, 9)], [2], [u], 4), (0, 4)),
        ("disjunctive", lambda u, v: ([v(0, 9)], [u]), (0, None)),
    ],
)
def test_bounds_from_one_global(name, arguments, expected):
    network = Network()
    u = network.integer()
    network.post(f"fzn_{name}", *arguments(u, lambda *ends: network.integer(between(*ends))))
    assert infer_ranges(network, lambda: None) == Ranges({u: expected}, None)


@pytest.mark.parametrize("name", GLOBAL_RULES)
def test_no_solution_is_lost(name):
    solvable = 0
    for seed in seeds(30):
        pick = Picker(f"{name} {seed}")
        network = pick.network
        arguments = GLOBALS[name](pick)
        network.post(name, *arguments)
        solutions = network.brute_force()
        # Only an unbounded variable reports its bounds, so give each one an unbounded twin.
        twins = {x: network.integer() for x in list(network.variables) if not x.is_bool}
        for x, twin in twins.items():
            network.post("int_eq", x, twin)
        # On the twins too, as a rule runs only where it has an unbounded variable.
        network.post(name, *(replaced(argument, twins) for argument in arguments))
        ranges = infer_ranges(network, lambda: None)
        solvable += bool(solutions)
        for solution in solutions:
            for x, twin in twins.items():
                low, high = ranges.bounds[twin]
                assert low <= solution[x] <= high, network.flatzinc()
    assert solvable > 0


def replaced(argument, twins):
    if isinstance(argument, list):
        return [replaced(each, twins) for each in argument]
    return twins.get(argument, argument)


def test_a_table_gives_no_warning(run_fzn):
    run = run_fzn(
        """var int: x :: output_var; var int: y;
        constraint fzn_solver_table([x, y], [1, 2, 5, 3]); solve maximize x;"""
    )
    assert (run.values("x"), run.stderr) == ([5], "")


def test_a_boolean_sum_below_a_variable():
    text = """var int: x; var bool: b = true;
        constraint bool_lin_le([3], [b], x); solve minimize x;"""
    assert solve(text=text).objective == 3


@pytest.mark.parametrize(
    "constraint",
    [
        "fzn_solver_table([x, x], [1])",
        "fzn_mdd([x], 1, [1], 2, [1, 9], [1..2], [0])",
        "fzn_global_cardinality([x], [1, 2], [x])",
        "fzn_cumulative([x], [], [1, 1], x)",
    ],
)
def test_malformed_arguments_are_still_refused(constraint):
    with pytest.raises(InputError, match=constraint.partition("(")[0]):
        solve(text=f"var int: x; constraint {constraint}; solve satisfy;")
