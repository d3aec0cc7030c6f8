from collections import Counter
from itertools import accumulate, islice
from math import exp, log, sqrt
from random import Random
from typing import get_args

import pytest

from fzn_solver.options.plan import Bandits
from fzn_solver.options.settings import AdaptivePolicy
from fzn_solver.strategies.policies.by_name import policy_named
from fzn_solver.strategies.restarts import luby


def policy(name, arms, seed=1, **settings):
    return policy_named(name, arms, Bandits(**settings), Random(seed))


def play(chooser, reward, runs):
    arms = []
    for run in range(1, runs + 1):
        arms.append(chooser.select())
        chooser.update(arms[-1], reward(arms[-1], run))
    return arms


def taught(name):
    """Arm 0 has had 0.2, 0.4 and 0.6, and arm 1 has had 0.9."""
    chooser = policy(name, 2)
    for arm, reward in [(0, 0.2), (1, 0.9), (0, 0.4), (0, 0.6)]:
        chooser.update(arm, reward)
    return chooser


def test_ucb1_index():
    expected = [0.4 + sqrt(2 * log(5) / 3), 0.9 + sqrt(2 * log(5))]
    assert taught("ucb1").indices() == pytest.approx(expected)


def test_moss_index():
    # 5 / (2 * 3) is below 1, so the first arm has no bonus.
    assert taught("moss").indices() == pytest.approx([0.4, 0.9 + sqrt(4 * log(5 / 2))])


def test_thompson_shapes():
    assert taught("thompson").shapes == [pytest.approx((2.2, 2.8)), pytest.approx((1.9, 1.1))]


def test_exp3_distribution():
    chooser = policy("exp3", 2)
    chooser.update(0, 0.5)
    second = 1 / (exp(0.5 / 0.5) + 1)
    assert chooser.probabilities == pytest.approx([1 - second, second])
    chooser.update(1, 0.8)
    weights = [exp(1 / sqrt(2)), exp(0.8 / second / sqrt(2))]
    assert chooser.probabilities == pytest.approx([weight / sum(weights) for weight in weights])


@pytest.mark.parametrize(("name", "share"), [("static", 0.3), ("epsilon_greedy", 0.15)])
def test_epsilon_sets_how_often_the_worse_arm_plays(name, share):
    arms = play(policy(name, 2, epsilon=0.3), lambda arm, _: 1 - arm, 10_000)
    assert arms.count(1) / 10_000 == pytest.approx(share, abs=0.02)


def test_uniform_ignores_rewards():
    counts = Counter(play(policy("uniform", 4), lambda arm, _: arm / 3, 4000))
    assert all(900 < counts[arm] < 1100 for arm in range(4))


def test_sampling_starts_with_forty_random_runs():
    assert play(policy("sampling", 2), lambda *_: 0, 45) == [1] * 40 + [0] * 5


def test_ast_over_lubys_first_fifteen_runs():
    rewards = [0.2, 0.5, 0.9, 0.1, 0.3, 0.4, 0.8, 0.6]
    arms = play(policy("ast", 8, ast_m=1), lambda arm, _: rewards[arm], 15)
    assert list(islice(luby(), 15)) == [1, 1, 2, 1, 1, 2, 4, 1, 1, 2, 1, 1, 2, 4, 8]
    assert arms == [0, 1, 1, 2, 3, 2, 2, 4, 5, 5, 6, 7, 6, 6, 2]


@pytest.mark.parametrize(("arms", "m"), [(2, 1), (3, 2), (8, 8)])
def test_ast_is_the_papers_algorithm_2(arms, m):
    def reward(arm, run):
        return Random(run * arms + arm).random()

    played, last, unplayed = [None], {}, []
    for t, cutoff in enumerate(islice(luby(), 200), 1):
        if cutoff == 1:
            unplayed = unplayed or list(range(arms))
            played.append(unplayed.pop(0))
        else:
            played.append(max(played[t - cutoff], played[t - 1], key=last.get))
        last[played[t]] = reward(played[t], t * m)
    expected = [arm for arm in played[1:] for _ in range(m)]
    assert play(policy("ast", arms, ast_m=m), reward, 200 * m) == expected


def test_ash_halves_and_then_doubles():
    rewards = [0.1, 0.7, 0.9, 0.3]
    first = [0, 1, 2, 3, 2, 2, 1, 1, 2]
    second = [0, 0, 1, 1, 2, 2, 3, 3, 2, 2, 2, 2, 1, 1, 1, 1, 2]
    assert play(policy("ash", 4), lambda arm, _: rewards[arm], 26) == first + second


@pytest.mark.parametrize("name", [*get_args(AdaptivePolicy), "ast"])
@pytest.mark.parametrize(("arms", "best"), [(2, 0), (2, 1), (5, 3)])
def test_finds_the_better_arm(name, arms, best):
    noise = Random(7)

    def reward(arm, _):
        return (0.7 if arm == best else 0.3) + noise.uniform(-0.25, 0.25)

    (first, most), *others = Counter(play(policy(name, arms), reward, 3000)).most_common()
    assert first == best
    assert all(most > 1.5 * count for _, count in others)


def test_ash_ends_each_period_with_the_better_arm():
    """It spends its budget evenly on the arms of a round, so only its verdicts tell."""
    noise = Random(7)
    arms = play(policy("ash", 4), lambda arm, _: (arm == 2) / 2 + noise.random() / 2, 300)
    ends = accumulate(8 * 2**period + 1 for period in range(5))
    assert [arms[end - 1] for end in ends] == [2] * 5
