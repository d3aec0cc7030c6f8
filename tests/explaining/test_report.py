from itertools import product

from fzn_solver import Explanation, SourceConstraint


def lines_for(rows):
    members = tuple(
        SourceConstraint("m.mzn", 3, "p(n, d)", indices={"n": n, "d": str(d)}) for n, d in rows
    )
    text = str(Explanation(False, members, is_minimal=True))
    return [line.strip() for line in text.splitlines() if line.startswith("      ")]


def test_indices_are_listed_as_products():
    rows = [*product(["Ann", "Cy"], [-1, 0, 1, 2, 7]), ("Bo", 3), ("Bo", 4)]
    assert lines_for(rows) == ["for n = {Ann, Cy}, d = {-1..2, 7}", "for n = Bo, d = {3, 4}"]


def test_a_long_list_is_cut_short_and_says_so():
    lines = lines_for([(str(k), k) for k in range(100)])
    assert lines[19:] == ["for n = 19, d = 19", "and more: 100 in all"]
