"""What the relaxation closes, and that it leaves the answers as they are."""

import pytest

from fzn_solver.strategies.relaxation.search import LpSearch
from tests.lp import support
from tests.lp.support import LP_FIRST, only_lp
from tests.support.networks import is_solution
from tests.support.seeds import seeds
from tests.support.solving import NOGOODS, solve, solve_debugged

SMALL = [
    (support.assignment, 7),
    (support.tour, 9),
    (support.subtour, 8),
    (support.knapsack, 18),
    (support.integer_program, 12),
    (support.independent_set, 22),
]


@pytest.mark.parametrize(
    "network",
    [
        lambda: support.assignment(40, 1),
        lambda: support.tour(30, 1),
        lambda: support.knapsack(100, 1),
        lambda: support.roster(8, 14, 4),
    ],
    ids=["assignment", "tour", "knapsack", "roster"],
)
def test_it_closes_what_free_search_otherwise_does_not(network):
    text = network().flatzinc()
    result = solve(text, free_search=True, work_limit=1)
    assert result.is_exhausted
    work = result.statistics["work"]
    assert not solve(text, free_search=True, free_without="lp", work_limit=work).is_exhausted


@pytest.mark.parametrize(("make", "size"), SMALL)
@pytest.mark.parametrize("uses_highs", [False, True])
def test_no_cut_or_reason_excludes_the_optimum(make, size, uses_highs, tmp_path):
    for seed in seeds(2 if uses_highs else 6):
        network = make(size, seed)
        text = network.flatzinc()
        plain = solve(text, free_search=True, free_without="lp")
        for nogoods in NOGOODS:
            with only_lp(uses_highs):
                result = solve_debugged(text, plain.rows[-1], tmp_path, nogoods=nogoods, **LP_FIRST)
            assert (result.objectives[-1], result.is_exhausted) == (plain.objectives[-1], True)
            assert all(is_solution(network, row) for row in result.rows)


@pytest.mark.parametrize(("make", "size"), SMALL[1:])
def test_those_problems_do_get_cuts(make, size, monkeypatch):
    searches, start = [], LpSearch.__init__
    monkeypatch.setattr(LpSearch, "__init__", lambda *a: searches.append(a[0]) or start(*a))
    with only_lp():
        for seed in range(6):
            solve(make(size, seed).flatzinc(), **LP_FIRST)
    assert sum(search.relaxation.cuts > 0 for search in searches) >= 2


def test_threads_agree_and_the_bound_holds():
    for seed in seeds(4):
        text = support.knapsack(20, seed).flatzinc()
        optimum = solve(text, free_search=True, free_without="lp").objectives[-1]
        with only_lp():
            assert solve(text, threads=2, **LP_FIRST).objectives[-1] == optimum
            early = solve(text, node_limit=5, **LP_FIRST)
        assert optimum <= early.statistics["objectiveBound"] < 1.15 * optimum


def test_a_seed_repeats():
    text = support.tour(40, 3).flatzinc()
    first, second = (solve(text, free_search=True, seed=5, work_limit=0.4) for _ in range(2))
    assert first.statistics["arm_lp_work"] > 0
    assert (first.rows, first.statistics["work"]) == (second.rows, second.statistics["work"])


def test_it_gets_little_work_where_it_is_useless():
    network = support.Network()
    xs = [network.integer([0, 1, 2]) for _ in range(30)]
    pairs = [(x, y) for k, x in enumerate(xs) for y in xs[:k]]
    flags = [support.flag(network, "int_eq_reif", x, y) for x, y in pairs]
    text = support.optimise(network, "minimize", [1] * len(flags), flags).flatzinc()
    statistics = solve(text, free_search=True, work_limit=0.4).statistics
    assert 0 < statistics["arm_lp_work"] < 0.1 * statistics["work"]
