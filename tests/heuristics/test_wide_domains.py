import pytest

from tests.support.solving import NOGOODS, solve

# Bounds leave `twice` two thousand million values, of which four have a solution.
SPARSE = """
    var {-1, 2, 64, 1000000000}: x;
    var int: copy :: var_is_introduced;
    var int: twice :: output_var;
    constraint int_plus(x, 5, copy);
    constraint int_plus(copy, x, twice);
    solve satisfy;
"""
SEARCHES = [{}, {"free_search": True}, {"heuristic": "lex"}]


@pytest.mark.parametrize("search", SEARCHES)
@pytest.mark.parametrize("nogoods", NOGOODS)
def test_a_wide_domain_is_not_tried_value_by_value(nogoods, search):
    result = solve(SPARSE, nogoods=nogoods, presolve=False, node_limit=2000, **search)
    assert result.is_exhausted
    assert sorted(result.rows) == [(3,), (9,), (133,), (2_000_000_005,)]


def test_an_annotated_value_choice_is_kept():
    annotation = "solve :: int_search([twice], input_order, indomain_min, complete)"
    text = SPARSE.replace("solve", annotation)
    result = solve(text, nogoods="none", presolve=False, node_limit=2000)
    assert (result.rows, result.is_exhausted) == ([(3,), (9,), (133,)], False)
