"""Models that were written for Gecode or Chuffed."""

import pytest

from fzn_solver.heuristics.annotations import BY_COUNT
from fzn_solver.options.annotations import SYNONYMS
from tests.support.commands import COMPLETE, ROOT

COSTS = "[0, 1, 5, 2, 3, 0, 1, 7, 4, 2, 0, 1, 1, 9, 3, 0]"
SETS = "var set of 1..2: x; array[1..2] of var set of 1..2: y; var set of 0..2: z;"
TASKS = "array[1..3] of var 0..2: x; array[1..3] of var bool: m;"
GECODE_CONSTRAINTS = [
    ("array[2..6] of var 1..3: x; constraint among_seq(x, {1, 3}, 3, 1, 2);", 102),
    ("array[1..5] of var bool: x; constraint among_seq(x, false, 3, 1, 1);", 3),
    (f"array[3..6] of var 3..6: x; var 0..14: z; constraint circuit_cost({COSTS}, x, z);", 2),
    (
        "array[1..4] of var 0..3: x; array[1..4] of var 1..5: y; var 0..99: z;"
        f"constraint gecode_circuit_cost_array({COSTS}, x, y, z);",
        2,
    ),
    ("array[1..3] of var 0..3: x; constraint gecode_schedule_unary(x, [1, 2, 0]);", 30),
    (f"{TASKS} constraint gecode_schedule_unary_optional(x, [1, 2, 1], m);", 152),
    (
        f"{TASKS} constraint gecode_schedule_cumulative_optional(x, [1, 2, 2], [2, 1, 3], m, 3);",
        156,
    ),
    (f"{SETS} constraint gecode_array_set_element_intersect(x, y, z);", 48),
    (f"{SETS} constraint gecode_array_set_element_intersect_in(x, y, z, 0..2);", 64),
    (f"{SETS} constraint gecode_array_set_element_partition(x, y, z);", 57),
]


@pytest.mark.parametrize(("items", "count"), GECODE_CONSTRAINTS, ids=range(len(GECODE_CONSTRAINTS)))
def test_gecodes_own_constraints(minizinc, minizinc_version, items, count):
    """The counts are Gecode's. Its library compiles only with an old MiniZinc."""
    model = f'include "gecode.mzn"; {items}'
    ours = minizinc(model, "-a")
    if minizinc_version < (2, 7):
        theirs = minizinc(model, "-a", solver="gecode")
        assert sorted(map(str, ours.solutions)) == sorted(map(str, theirs.solutions))
    assert (len(ours.solutions), ours.status) == (count, COMPLETE)


def test_every_variable_choice_is_declared_and_known(minizinc):
    choices = [*BY_COUNT, *SYNONYMS, "smallest_largest", "largest_smallest", "random_order"]
    searches = ", ".join(f"int_search(x, {choice}, indomain_min)" for choice in choices)
    run = minizinc(
        f"""
        include "gecode.mzn"; include "chuffed.mzn"; include "globals.mzn";
        array[1..3] of var 1..3: x; constraint all_different(x);
        solve :: seq_search([{searches}]) :: int_default_search(first_fail, indomain_max)
              :: int_assign(x, indomain_min) :: relax_and_reconstruct(x, 50, [3, 2, 1]) satisfy;
        """
    )
    assert (run.values("x"), run.stderr) == ([[3, 2, 1]], "")


def test_priority_search_orders_the_tasks(minizinc):
    run = minizinc(
        """
        include "chuffed.mzn"; include "globals.mzn";
        array[1..3] of var 0..20: start; constraint start[1] >= 2 /\\ start[2] >= 1;
        constraint disjunctive(start, [3, 3, 3]);
        solve :: priority_search(
          start, [seq_search([int_search([s], input_order, indomain_min)]) | s in start],
          smallest, complete) satisfy;
        """
    )
    assert (run.values("start"), run.stderr) == ([[3, 6, 0]], "")


def test_chuffeds_own_constraints(minizinc):
    run = minizinc(
        """
        include "chuffed.mzn";
        array[1..3] of var bool: vs; array[1..3] of var bool: es; var 0..9: k;
        constraint chuffed_minimal_spanning_tree(3, 3, [1, 2, 3], [2, 3, 1], [1, 2, 4], vs, es, k);
        solve :: assume([es[3]]) :: int_search([range_size(k), k], smallest, indomain_min) satisfy;
        """,
        "-a",
    )
    assert (run.values("k"), run.status, run.stderr) == ([5, 6], COMPLETE, "")


@pytest.fixture
def on_restart(minizinc, minizinc_version):
    if minizinc_version < (2, 8):
        pytest.skip("on_restart needs MiniZinc 2.8")
    include = 'include "experimental/on_restart.mzn"; include "globals.mzn";'
    return lambda model, *flags: minizinc(include + model, "-t", "30000", *flags)


def test_the_manuals_neighbourhood_search(on_restart):
    page = (ROOT / "docs" / "other-solvers.md").read_text("utf-8")
    run = on_restart(page.partition("```minizinc")[2].partition("```")[0])
    assert (run.values("x"), run.status) == ([[7, 6, 5, 4, 3, 2, 1]], COMPLETE)


def test_two_objectives_in_turn(on_restart):
    run = on_restart(
        """
        var 0..9: a; var 0..9: b; constraint a + b >= 11 /\\ a >= 4;
        predicate in_turn() = let { var 1..3: stage } in
          stage = if status() = START then 1 else last_val(stage) + (status() = UNSAT) endif
          /\\ (stage = 3 -> complete())
          /\\ (status() != START ->
              if stage = 1 then a < sol(a) else a = sol(a) /\\ b < sol(b) endif);
        solve :: on_restart("in_turn") :: int_search([a, b], input_order, indomain_max) satisfy;
        """,
        "-a",
    )
    assert (run.solutions[-1], run.status) == ({"a": 4, "b": 7}, COMPLETE)


def test_floats_and_sets_across_restarts(on_restart):
    run = on_restart(
        """
        var 1..4: x; var 0.0..9.0: price; var 2.0..3.0: draw; var set of 1..4: seen;
        predicate step() = draw = uniform_on_restart(2.0, 3.0) /\\
          if status() = START then price = 0.1 /\\ seen = {}
          else price = last_val(price) + 0.25 /\\ seen = sol(seen) union {sol(x)} endif;
        solve :: on_restart("step") :: int_search([x], input_order, indomain_min) maximize x;
        """,
        "-a",
    )
    assert (run.values("price"), run.values("seen")[-1]) == ([0.1, 0.35, 0.6, 0.85], "1..3")
    assert len({draw for draw in run.values("draw") if 2 <= draw <= 3}) == 4
    assert (run.status, run.stderr) == (COMPLETE, "")
