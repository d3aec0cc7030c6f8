import random

import pytest

from fzn_solver.errors import InputError
from fzn_solver.options.arms import ARMS
from fzn_solver.strategies.learner import GainScale, Learner
from tests.support.puzzles import golomb
from tests.support.solving import solve


def shares_after(learner, rates, slices, total=2.0):
    """Each arm earns rewards at its rate, in slices of its own size."""
    rng, works = random.Random(1), [0.0] * len(rates)
    while sum(works) < total:
        arm = learner.choose()
        works[arm] += slices[arm]
        learner.update(arm, slices[arm], rng.random() < rates[arm] * slices[arm])
    return [work / sum(works) for work in works]


def test_without_rewards_work_follows_the_weights_whatever_the_slices():
    shares = shares_after(Learner([1, 3], is_uniform=False), [0, 0], [0.0002, 0.004])
    assert shares == pytest.approx([0.25, 0.75], abs=0.01)


def test_work_goes_to_the_better_rate_and_not_to_the_larger_slice():
    shares = shares_after(Learner([1, 1], is_uniform=False), [100, 20], [0.0005, 0.01])
    assert 0.7 < shares[0] < 0.99


def test_it_forgets():
    learner = Learner([1, 1], is_uniform=False)
    assert shares_after(learner, [100, 0], [0.001] * 2)[0] > 0.8
    early, late = (shares_after(learner, [0, 100], [0.001] * 2, 1)[1] for _ in range(2))
    assert early < 0.8 < late


def test_a_floor_is_kept():
    learner = Learner([1, 1], is_uniform=False, floors=[0, 0.3])
    assert 0.3 <= shares_after(learner, [100, 0], [0.001] * 2)[1] < 0.4


def test_an_arm_that_never_gains_fades_even_when_none_does():
    learner = Learner([1, 1], is_uniform=False, trials=[0.01, 1e9])
    assert shares_after(learner, [0, 0], [0.001] * 2)[0] == pytest.approx(1 / 6, abs=0.02)


def test_a_ceiling_is_kept():
    learner = Learner([1, 1], is_uniform=False, ceilings=[0.6, 1])
    assert shares_after(learner, [100, 0], [0.001] * 2)[0] == pytest.approx(0.6, abs=0.01)


def test_the_control_gives_equal_work():
    shares = shares_after(Learner([1, 5], is_uniform=True), [100, 0], [0.001, 0.003])
    assert shares == pytest.approx([0.5, 0.5], abs=0.01)


def test_rewards_do_not_depend_on_the_objectives_units():
    small, large = GainScale(), GainScale()
    rewards = [small.reward(gain) for gain in (4, 0, 4, 1, 9)]
    assert [large.reward(gain * 10**9) for gain in (4, 0, 4, 1, 9)] == pytest.approx(rewards)
    assert rewards[:3] == [1, 0, 1]
    assert rewards[3] < 1 < rewards[4]


def work_of(statistics, *names):
    return sum(statistics.get(f"arm_{name}_work", 0) for name in names) / statistics["work"]


def test_the_statistics_account_for_the_work_and_the_solutions():
    result = solve(golomb(11).flatzinc(), work_limit=0.2)
    arms = (*ARMS, "vivify")
    assert work_of(result.statistics, *arms) == pytest.approx(1, abs=0.1)
    found = sum(result.statistics.get(f"arm_{name}_solutions", 0) for name in arms)
    assert found == len(result.rows) > 3


def test_the_lns_flag_gives_neighbourhoods_half_of_the_work():
    statistics = solve(golomb(11).flatzinc(), lns=True, work_limit=0.3).statistics
    assert 0.45 < work_of(statistics, "lns") < 0.86


def test_an_arm_gets_the_share_that_it_is_promised():
    statistics = solve(golomb(11).flatzinc(), free_share="lns=0.9", work_limit=0.3).statistics
    assert work_of(statistics, "lns") == pytest.approx(0.9, abs=0.04)


@pytest.mark.parametrize("text", ["lns", "lns=", "lns=nan", "lns=1", "lns=0", "vsids=0.5", "=1"])
def test_a_bad_share_is_refused(text):
    with pytest.raises(InputError, match="--free-share"):
        solve(golomb(4).flatzinc(), free_share=text)
