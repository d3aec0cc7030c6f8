"""The definitions are every other test's oracle, so their corners are pinned by value."""

import pytest

from fzn_solver.definitions import holds
from fzn_solver.flatzinc.intset import IntSet


@pytest.mark.parametrize(
    ("name", "a", "b", "results"),
    [
        ("int_div", -7, 2, [-3]),
        ("int_div", 7, -2, [-3]),
        ("int_div", -7, -2, [3]),
        ("int_div", 0, 0, []),
        ("int_mod", -7, 2, [-1]),
        ("int_mod", 7, -2, [1]),
        ("int_mod", 7, 0, []),
        ("int_pow", 0, 0, [1]),
        ("int_pow", 0, -1, []),
        ("int_pow", -2, 3, [-8]),
        ("int_pow", 2, -1, [0]),
        ("int_pow", 1, -4, [1]),
        ("int_pow", -1, -3, [-1]),
        ("int_pow", -1, 10**18, [1]),
        ("int_pow", 2, 10**18, []),
    ],
)
def test_arithmetic_follows_minizinc(name, a, b, results):
    assert [c for c in range(-9, 10) if holds(name, [a, b, c])] == results


@pytest.mark.parametrize(
    ("name", "args", "expected"),
    [
        ("array_bool_and", [[], True], True),
        ("array_bool_or", [[], True], False),
        ("bool_clause", [[], []], False),
        ("array_bool_xor", [[True, True, True]], True),
        ("bool_xor", [True, True], False),
        ("array_int_maximum", [0, []], False),
        ("array_int_element", [0, [4, 5], 5], False),
        ("array_var_int_element", [2, [4, 5], 5], True),
        ("fzn_solver_element", [-2, -3, [4, 5], 5], True),
        ("fzn_solver_element2d", [1, 0, -1, -1, 2, [4, 5, 6, 7], 6], True),
        ("fzn_solver_element2d", [0, 0, 1, -1, 2, [4, 5, 6, 7], 6], False),
        ("fzn_solver_element2d", [-1, 0, 0, -1, 2, [4, 5, 6, 7], 7], False),
        ("set_in_reif", [2, IntSet.of([1, 3]), False], True),
        ("int_le_reif", [1, 2, False], False),
        ("int_le_imp", [1, 2, False], True),
        ("int_le_imp", [3, 2, True], False),
        ("array_bool_and_imp", [[True, True], False], True),
        ("array_bool_or_imp", [[False], True], False),
    ],
)
def test_corner(name, args, expected):
    assert holds(name, args) is expected


@pytest.mark.parametrize("name", ["int_frobnicate", "int_frobnicate_reif", "_dot", "IntSet"])
def test_unknown_name(name):
    with pytest.raises(KeyError):
        holds(name, [])
