"""What the bandits do without `--as-published`."""

from collections import Counter
from itertools import accumulate
from random import Random

import pytest

from fzn_solver.options.methods import PAPER_POOL
from fzn_solver.options.restarts import Restarts
from fzn_solver.options.settings import Plugins
from fzn_solver.strategies.policies.regret import Ucb1
from fzn_solver.strategies.rewards import Progress
from fzn_solver.strategies.strategy import Report
from tests.pinned.runs import permutation
from tests.support.limits import AT_ONCE
from tests.support.puzzles import golomb, queens, search
from tests.support.solving import NOGOODS, plan_of, solve, solver_of


def arms(plan):
    return tuple(arm.name for arm in plan.arms)


def test_strong_arms_go_first_and_all_play_early():
    result = solve(permutation("SEARCH"), bandit="ast", fail_limit=3000)
    played = list(dict.fromkeys(run["arm"] for run in result.trace))
    assert played == list(arms(result.solver.plan))
    assert played[0] == "vsids"
    assert "model" in played
    assert "model" not in arms(plan_of(permutation(), bandit="ast"))


@pytest.mark.parametrize(
    ("as_published", "waits", "final"), [(False, (100, 1300), 3200), (True, (19200, 20400), 38400)]
)
def test_the_first_round_takes_what_the_manual_says(as_published, waits, final):
    network = queens(4)
    network.annotations = [search(network.variables)]
    solver = solver_of(network.flatzinc(), bandit="ast", as_published=as_published)
    runs = [solver.worker.strategy.next_run(None) for _ in range(15 * solver.plan.bandits.ast_m)]
    starts = list(accumulate((run.cutoff.size for run in runs), initial=0))
    played = [run.arms[0] for run in runs]
    assert tuple(starts[played.index(arm)] for arm in ("chs", arms(solver.plan)[-1])) == waits
    assert starts[-1] == final


def test_as_published_gives_the_papers_settings():
    plan = plan_of(bandit="ast", as_published=True)
    assert (arms(plan), plan.restarts) == (PAPER_POOL, Restarts("luby", 150))
    assert (plan.bandits.reward, plan.bandits.ast_m) == ("pruned_tree", 8)
    assert plan_of(perturb="moss", as_published=True).bandits.reward == "explored_subtree"


@pytest.mark.parametrize(
    "named",
    [
        {"pool": ",".join(PAPER_POOL), "ast_m": 8, "reward": "pruned_tree", "restart_scale": 5},
        {"heuristic": "chs", "perturb": "moss", "reward": "explored_subtree", "restart_scale": 30},
    ],
)
def test_naming_every_setting_gives_the_papers_search(named):
    own, published = (
        solve(permutation(), fail_limit=1000, as_published=is_published, **named).trace
        for is_published in (False, True)
    )
    assert own == published
    assert len(own) > 20


@pytest.mark.parametrize(
    ("settings", "heuristic"),
    [
        ({"perturb": "moss"}, "vsids"),
        ({"perturb": "moss", "chs_step": 0.2}, "chs"),
        ({"perturb": "equiv-30"}, "chs"),
        ({"decompose": True}, "chs"),
    ],
)
def test_the_heuristic_that_is_not_named(settings, heuristic):
    assert arms(plan_of(**settings))[0] == heuristic


def rewards(runs):
    """Each run is the logarithm of its pruning, its work and its gain."""
    prunings = iter(pruning for pruning, _, _ in runs)
    rate = Progress(lambda: next(prunings))
    return [rate(Report(9, 9, gain > 0, gain, work_units=work)) for _, work, gain in runs]


def test_progress_ranks_by_what_was_done_for_the_work():
    runs = [(1, 0.1, 0), (1, 0.7, 0), (3, 0.7, 0), (-9, 5, 1), (9, 5, 0), (0, 1, 1), (0, 0, 0)]
    places = [0.5 / 1, 0.5 / 2, 2.5 / 3, 3.5 / 4, 3.5 / 5, 5.5 / 6, 4.5 / 7]
    assert rewards(runs) == pytest.approx(places)
    assert rewards([(float("-inf"), 0.1, 0)] * 3) == [0.5] * 3


@pytest.mark.parametrize("scale", [-50, 0, 50])
def test_ucb1_finds_a_slightly_better_arm_on_any_scale(scale):
    random, policy, plays = Random(1), Ucb1(3), Counter()
    rate = Progress(lambda: scale + random.gauss(0.02 * (arm == 1), 0.01))
    for _ in range(1000):
        plays[arm := policy.select()] += 1
        policy.update(arm, rate(Report(9, 9, 0, 0, work_units=0.01)))
    assert plays[1] > 800


@pytest.mark.parametrize("nogoods", NOGOODS)
def test_the_rewards_of_a_real_search_fill_their_range(nogoods):
    result = solve(golomb(10).flatzinc(), bandit="uniform", nogoods=nogoods, fail_limit=6000)
    given = [run["reward"] for run in result.trace]
    assert 0 < min(given) < 0.2 < 0.8 < max(given) < 1


@pytest.mark.parametrize("method", [{"bandit": "ast"}, {"heuristic": "impact", "perturb": "moss"}])
def test_with_free_search_the_method_is_one_of_its_arms(method):
    result = solve(golomb(8).flatzinc(), free_search=True, limits=AT_ONCE, **method)
    assert (result.objectives[-1], result.is_exhausted, result.warnings) == (34, True, [])
    assert all(result.statistics[f"arm_{arm}_work"] > 0 for arm in ("adaptive", "vsids", "lns"))
    chosen = {run["arm"] for run in result.trace if run["reward"] is not None}
    assert len(chosen & set(arms(result.solver.plan.adaptive))) > 1


def test_within_free_search_a_policy_hears_only_of_its_own_runs():
    heard = []

    class Last:
        def __init__(self, count):
            self.select = lambda: count - 1
            self.update = lambda arm, reward: heard.append(reward)

    settings = {"pool": "dom,cacd", "plugins": Plugins(policy=Last), "restart_scale": 5}
    trace = solve(queens(8).flatzinc(), free_search=True, **settings).trace
    assert heard == [run["reward"] for run in trace if run["arm"] == "cacd"][:-1]
    assert 3 < len(heard) < len(trace) - 3
