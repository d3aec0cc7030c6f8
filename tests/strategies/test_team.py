import pytest

from fzn_solver.flatzinc.reader import read_model
from fzn_solver.options.plan import Home, Seat
from fzn_solver.options.settings import Settings
from fzn_solver.options.threads import PROOF_ARMS
from fzn_solver.solving.session import resolve
from fzn_solver.strategies.team import Team, TeamLearner
from tests.support.puzzles import golomb

NAMES = ["lns", "walk", "lp", "complete"]
HOMES = {"walk": Home(1, 7), "lp": Home(0, 1)}


def shares_by_thread(count, gainer):
    """Each thread takes slices in turn, and only one arm ever gains."""
    teams = [Team(Seat(place, count, HOMES)) for place in range(count)]
    learners = [TeamLearner([0.35, 0.35, 0.1, 1], False, [0, 0, 0, 0.15]) for _ in teams]
    counts = [dict.fromkeys(NAMES, 0) for _ in teams]
    for learner, team in zip(learners, teams, strict=True):
        learner.join(team, NAMES)
    for _ in range(400):
        for learner, team, own in zip(learners, teams, counts, strict=True):
            arm = learner.choose([arm for arm in range(4) if learner.is_wanted(arm)])
            learner.update(arm, 0.01, NAMES[arm] == gainer)
            own[NAMES[arm]] += 1 / 400
            efforts = team.take_efforts()
            for other in teams:
                if other is not team:
                    other.heard.append(efforts)
    return counts


def test_an_arm_that_gains_spreads_from_its_home_but_never_to_the_first_thread():
    first, *rest = shares_by_thread(8, "walk")
    assert first["walk"] == 0
    assert first["complete"] + first["lp"] > 0.45
    assert sum(each["walk"] for each in rest) > 5


def test_an_arm_without_gains_stays_at_home_and_the_complete_search_fills_every_thread():
    threads = shares_by_thread(8, "complete")
    assert all(each["complete"] > 0.6 for each in threads)
    assert max(each["walk"] for each in threads[3:]) < 0.02
    assert [each["lp"] > 0 for each in threads] == [True, *[False] * 7]


@pytest.mark.parametrize("count", [2, 3, 8, 32])
def test_every_arm_has_a_thread_and_arms_of_the_proof_have_only_one(count):
    model = read_model(golomb(5).flatzinc().encode())
    seats = [
        each.seat for each in resolve(model, Settings(free_search=True, threads=count), pytest.fail)
    ]
    for name, home in seats[0].homes.items():
        ranks = sorted(rank for seat in seats if (rank := home.rank(seat)) is not None)
        assert ranks == list(range(home.copies))
        assert name not in PROOF_ARMS or home.copies == 1
