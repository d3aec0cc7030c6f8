"""Tables with many rows or values, whose reasons go row by row."""

import random

import pytest

from fzn_solver.posting.constraints import table
from tests.support.harness import check_constraint
from tests.support.solving import NOGOODS, solve


@pytest.mark.parametrize("most_values", [1, 4, 100])
@pytest.mark.parametrize("most_words", [0, 1, 10**6])
def test_each_way_to_store_and_prune(most_words, most_values, monkeypatch):
    monkeypatch.setattr(table, "MOST_CELLS_FOR_CLAUSES", 0)
    monkeypatch.setattr(table, "MOST_WORDS_FOR_A_COLUMN", most_words)
    monkeypatch.setattr(table, "MOST_VALUES_TO_FILTER", most_values)

    def make(pick):
        rng, arity = pick.rng, pick.rng.randint(2, 4)
        rows = [[rng.randint(-2, 4) for _ in range(arity)] for _ in range(rng.choice([8, 30, 90]))]
        # Repeats of a few rows fill many words, and leave the other rows rare.
        rows += rng.choices(rows[:4], k=rng.choice([0, 0, 1100]))
        rng.shuffle(rows)
        return pick.integers(arity, -2, 3), [cell for row in rows for cell in row]

    check_constraint("fzn_solver_table", make, cases=15)


@pytest.mark.parametrize("nogoods", NOGOODS)
@pytest.mark.parametrize("high", [9, 499, 3000, 10**9])
def test_best_of_many_rows(high, nogoods):
    rng = random.Random(high)
    rows = [[rng.randint(0, high) for _ in range(3)] for _ in range(3000)]
    text = f"""
        var 0..{high}: a; var 0..{high}: b; var 0..{high}: c; var int: gain :: output_var;
        constraint fzn_solver_table([a, b, c], {[cell for row in rows for cell in row]});
        constraint int_lin_eq([1, -1, 1, -1], [a, b, c, gain], 0);
        solve maximize gain;
    """
    result = solve(text, nogoods=nogoods, node_limit=20_000)
    assert result.is_exhausted
    assert result.objectives[-1] == max(a - b + c for a, b, c in rows)
