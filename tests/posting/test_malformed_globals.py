"""Hand-written FlatZinc can break what MiniZinc would have checked."""

import pytest

from fzn_solver.errors import InputError
from tests.support.solving import solve


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        ("fzn_all_different_int(x)", "array of integers"),
        ("fzn_cumulative([x, y], [1], [1, 1], 2)", "2 starts, 1 durations"),
        ("fzn_solver_cumulative_opt([x], [1], [1], 2, [])", "0 presences"),
        ("fzn_disjunctive([x, y], [1])", "differ in length"),
        ("fzn_solver_disjunctive_strict_opt([x], [1], [true, true])", "differ in length"),
        ("fzn_diffn([x, y], [x, y], [1, 1], [1])", "1 heights"),
        ("fzn_bin_packing(3, [x, y], [1])", "differ in length"),
        ("fzn_solver_bin_packing_load([x], 1, [y], [-1])", "negative"),
        ("fzn_global_cardinality([x], [1, 2], [y])", "differ in length"),
        ("fzn_global_cardinality_low_up_closed([x], [1], [0], [])", "differ in length"),
        ("fzn_solver_table([x, y], [1, 2, 3])", "rows of 2"),
        ("fzn_solver_table([], [1])", "rows of 0"),
        ("fzn_solver_bool_table([b], [b])", "constants"),
        ("fzn_solver_regular([x], 2, 1..2, [1, 2, 1], 1, {2})", "3 transitions"),
        ("fzn_solver_regular([x], 2, 1..2, [1, 2, 3, 1], 1, {2})", "state 3"),
        ("fzn_solver_regular([x], 2, 1..2, [1, 2, -1, 1], 1, {2})", "state -1"),
        ("fzn_solver_regular([x], 2, 1..2, [1, 2, 2, 1], 0, {2})", "start state"),
        ("fzn_mdd([x], 1, [1], 1, [1], [{1}], [2])", "out of range"),
        ("fzn_mdd([x, y], 1, [1], 1, [1], [{1}], [0])", "skips a level"),
        ("fzn_mdd([x], 2, [1], 1, [1], [{1}], [0])", "a level for each node"),
        ("fzn_mdd([x, y], 3, [1, 2, 2], 2, [1, 1], [{1}, {1}], [2, 3])", "two edges"),
        ("fzn_solver_cost_regular([x], 1, 2, [1, 1], 1, {1}, [1], y)", "1 costs"),
        ("fzn_solver_cost_regular([x], 1, 0, [], 1, {1}, [], y)", "one symbol"),
        ("fzn_solver_cost_regular([x], 1, 1, [1], 1, {1}, [9000000000000000000], y)", "overflow"),
        ("fzn_solver_connected([1], [2], [b], [b])", "node 2, outside 1..1"),
        ("fzn_solver_reachable([1], [1, 1], x, [b], [b])", "2 heads"),
        ("fzn_solver_acyclic(2, [0], [1], [b])", "node 0"),
        ("fzn_solver_forest(2, [1], [2], [])", "0 edges"),
        ("fzn_solver_arg_max([], 1, x)", "empty array"),
        ("fzn_solver_circuit([x, y], 9000000000000000000)", "overflow"),
        ("fzn_cumulative([x, y], [9000000000000000000, 1], [1, 1], 1)", "overflow"),
    ],
)
def test_the_error_names_the_constraint_and_its_line(call, cause):
    text = f"var 1..3: x; var 1..3: y; var bool: b;\nconstraint {call};\nsolve satisfy;"
    with pytest.raises(InputError, match=cause) as raised:
        solve(text)
    assert call.partition("(")[0] in raised.value.message
    assert raised.value.line == 2
