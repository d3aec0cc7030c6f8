from math import log

import pytest

from fzn_solver.strategies.rewards import explored_subtree, improvement, pruned_tree
from tests.support.networks import Network
from tests.support.puzzles import search
from tests.support.solving import solve


@pytest.mark.parametrize(("selected", "reward"), [(6, 0.67), (5, 0.80)])
def test_figure_1_of_the_perturbation_paper(selected, reward):
    assert round(explored_subtree(16, log(2**selected)), 2) == reward


def test_rewards_stay_between_0_and_1():
    assert explored_subtree(0, 0) == pruned_tree(float("-inf"), 5) == 0
    assert explored_subtree(6, log(4)) == 1
    assert improvement(True, 0) >= improvement(False, 1) > improvement(False, 0.5)


def dead_ends(spare):
    """Under each value of x, both values of a fail. The spare variables are never reached."""
    network = Network()
    x = network.integer(range(3))
    a, b, c = (network.integer(range(2)) for _ in range(3))
    for pair in [(a, b), (b, c), (a, c)]:
        network.post("int_ne", *pair)
    variables = [x, a, b, c, *(network.integer(range(10)) for _ in range(spare))]
    network.show(variables)
    network.annotations = [search(variables)]
    return network.flatzinc()


def only_run(text, reward):
    settings = {"heuristic": "lex", "nogoods": "none", "restart": "none", "presolve": False}
    (run,) = solve(text, reward=reward, **settings).trace
    return run


def test_explored_subtree_of_a_run():
    run = only_run(dead_ends(2), "explored_subtree")
    assert run["reward"] == pytest.approx(min(1, log(run["nodes"]) / log(3 * 2)))


def test_explored_subtree_counts_only_the_variables_decided_on():
    network = Network()
    variables = [network.integer(range(size)) for size in (5, 7, 9)]
    network.post("int_le", variables[2], variables[0])
    network.show(variables)
    (run,) = solve(
        network.flatzinc().replace("solve ", f"solve :: {search(variables)} "),
        solution_limit=1,
        heuristic="lex",
        reward="explored_subtree",
    ).trace
    assert run["reward"] == pytest.approx(log(2) / log(5 * 7))


@pytest.mark.parametrize("spare", [2, 500])
def test_pruned_tree_of_a_run(spare):
    # Three dead ends, each with a, b, c and the spares open: 10^500 needs the logarithms.
    whole = 3 * 8 * 10**spare
    assert only_run(dead_ends(spare), "pruned_tree")["reward"] == pytest.approx(1)
    (run,) = solve(
        dead_ends(spare), heuristic="lex", nogoods="none", reward="pruned_tree", fail_limit=4
    ).trace
    assert run["reward"] == pytest.approx(log(2 * 8 * 10**spare) / log(whole))
