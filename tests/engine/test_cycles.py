"""Bounds that would creep: each kind ends in few steps, and a leap loses no solution."""

import random
from itertools import permutations

import pytest

from fzn_solver.engine.limits import Limits
from fzn_solver.flatzinc.intset import IntSet
from tests.support.networks import Network
from tests.support.seeds import seeds
from tests.support.solving import NOGOODS, solve, solve_debugged

NO_LEAPS = Limits(least_cycle_window=1 << 40)
WIDE = "0..1000000000000"
DECLARATIONS = f"""
    var {WIDE}: x :: output_var; var {WIDE}: y; var {WIDE}: z; var {WIDE}: w;
    var int: p; var int: q; var int: pp; var int: qq; var int: r;
    var 0..2: small; var 1..2: i; var bool: a; var bool: b;
"""
#: Constraints, and the values that they leave x.
CYCLES = {
    "differences": ("int_lt(x, y); int_lt(y, z); int_lt(z, x)", []),
    "closed by a decision": ("int_lt(x, y); int_lt_reif(y, x, a); int_le_reif(x, y, b);"
                             "bool_clause([a], [b])", []),
    "unbounded": ("int_lin_eq_reif([1, -1, -1], [p, q, small], 1, a); int_le(p, q);"
                  "int_lin_le_reif([1, -1], [q, p], -1, b); bool_clause([a, b], [])", []),
    "sums": ("int_lin_le([1, 1, -2], [y, z, x], -1); int_le(x, y); int_le(x, z)", []),
    "rounding": ("int_lin_eq([6, -4, 4], [x, y, small], 1); int_lt(z, w)", []),
    "rounding in a case": ("int_lin_eq([15, -10, 1], [x, y, small], 4)", []),
    "a slow contraction": ("int_lin_le([1000, -999], [x, y], 1); int_le(y, x)", [0, 1]),
    "maximum": ("int_max(x, small, y); int_lt(x, y)", [0, 1]),
    "maximum of two": ("array_int_maximum(z, [x, y]); int_lt(x, z); int_lt(y, z)", []),
    "absolute": ("int_abs(p, q); int_lin_le([1, 1], [p, q], -1)", []),
    "element": ("array_var_int_element(i, [y, z], x); int_lt(y, x); int_lt(z, x)", []),
    "product": ("int_times(x, i, y); int_lt(y, x)", []),
    "product with zero": ("int_le(small, 1); int_times(x, small, y); int_lt(x, y)", []),
    "squares": ("int_times(p, p, pp); int_times(q, q, qq); int_lin_eq([1, -1], [pp, qq], 105);"
                "int_abs(p, x); int_le(x, 2000000000)", [11, 13, 19, 53]),
}  # fmt: skip


@pytest.mark.parametrize("nogoods", NOGOODS)
@pytest.mark.parametrize("kind", CYCLES)
def test_a_cycle_is_not_followed_step_by_step(kind, nogoods):
    constraints, values = CYCLES[kind]
    items = "".join(f"constraint {each};\n" for each in constraints.split(";"))
    search = "solve :: bool_search([a, b], input_order, indomain_min, complete) satisfy;"
    result = solve(DECLARATIONS + items + search, nogoods=nogoods, node_limit=1000)
    assert (sorted(result.rows), result.is_exhausted) == ([(x,) for x in values], True)
    assert result.statistics["propagations"] < 1_000_000


def test_a_cycle_of_differences_is_blamed_on_its_conditions_alone():
    """Otherwise each value of `t` would close it again."""
    text = f"""
        var {WIDE}: t; var {WIDE}: x; var {WIDE}: y; var bool: a;
        constraint int_le(t, x); constraint int_lt_imp(x, y, a); constraint int_lt(y, x);
        var bool: b; constraint int_lt_imp(x, y, b); constraint bool_clause([a, b], []);
        solve :: seq_search([int_search([t], input_order, indomain_min, complete),
            bool_search([a], input_order, indomain_max, complete)]) satisfy;
    """
    result = solve(text, fail_limit=5)
    assert (result.rows, result.is_exhausted) == ([], True)


def test_a_cycle_that_is_not_understood_is_left_to_the_search():
    text = """
        var int: x :: output_var; var int: y :: output_var; var int: xx; var int: yy;
        constraint int_le(3, y); constraint int_le(0, x);
        constraint int_times(x, x, xx); constraint int_times(y, y, yy);
        constraint int_lin_eq([1, -2], [xx, yy], 1);
        solve satisfy;
    """
    result = solve(text, solution_limit=1)
    assert result.rows == [(17, 12)]
    assert result.statistics["propagations"] < 1_000_000


def test_a_redundant_filter_does_not_hide_a_cycle():
    limits = "".join(
        f"constraint int_lin_le([1, -1], [{a}, {b}], 6);" for a, b in permutations("xyz", 2)
    )
    machine = "constraint fzn_disjunctive([x, y, z], [3, 4, 5]);"
    result = solve(f"{DECLARATIONS} {limits} {machine} solve satisfy;", node_limit=1000)
    assert (result.rows, result.is_exhausted) == ([], True)
    assert result.statistics["propagations"] < 1_000_000


def creeping_network(rng):
    """Nearly balanced sums over a few integers and functions of them, each under a condition."""
    network = Network()
    low = rng.choice([0, 0, -150, -300])
    terms = [network.integer(IntSet.between(low, low + 300)) for _ in range(rng.randint(2, 3))]
    small = network.integer(range(rng.choice([-1, 0, 1]), 3))
    shown, bases = [terms[0], small], list(terms)
    for kind in rng.choices(["max", "min", "times", "abs", "element", "none"], k=2):
        result, pair = network.integer(IntSet.between(-600, 600)), rng.sample([*terms, small], 2)
        if kind == "element":
            network.post("fzn_solver_element", small, -1, rng.choices(terms, k=4), result)
        elif kind == "abs":
            network.post("int_abs", rng.choice(terms), result)
        elif kind != "none":
            network.post(f"int_{kind}", *([pair[0], small] if kind == "times" else pair), result)
        terms.append(result)
    squares = [network.integer(IntSet.between(0, 90_000)) for _ in range(2)]
    for base, square in zip(bases, squares, strict=False):
        network.post("int_times", base, base, square)
    conditions = [network.boolean() for _ in range(5)]
    for condition in conditions:
        pair = rng.sample(squares if rng.random() < 0.25 else terms, 2)
        weights = rng.choice([[1, -1], [1, -1], [1, -1], [1, 1], [2, -2], [6, -4], [30, -29]])
        name = rng.choice(["int_lin_le_reif", "int_lin_le_imp", "int_lin_eq_imp"])
        constant = rng.randint(-3, 3) * rng.choice([1, 1, 15])
        network.post(name, [*weights, rng.randint(-1, 1)], [*pair, small], constant, condition)
    network.post("bool_clause", conditions[:2], [])
    network.show([*shown, *conditions] if rng.random() < 0.3 else [small, *conditions])
    return network


@pytest.mark.parametrize("batch", seeds(4))
def test_leaps_lose_no_solution(batch, tmp_path):
    leaps = 0
    for seed in range(15 * batch, 15 * batch + 15):
        rng = random.Random(seed)
        text = creeping_network(rng).flatzinc()
        expected = sorted(solve(text, limits=NO_LEAPS).rows)
        for nogoods in ("conflict", "none"):
            limits = Limits(least_cycle_window=rng.choice([8, 16]), longest_walk=1)
            limits = limits._replace(most_creeping_steps=rng.choice([0, 1 << 14]))
            settings = {"nogoods": nogoods, "limits": limits, "presolve": rng.random() < 0.5}
            if expected:
                result = solve_debugged(text, rng.choice(expected), tmp_path, **settings)
            else:
                result = solve(text, **settings)
            assert sorted(result.rows) == expected, f"{settings}\n{text}"
            leaps += result.solver.worker.search.fixpoint.cycles.leaps
    assert leaps >= 10
