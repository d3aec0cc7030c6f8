"""The arm reads schedules in any style, and proposes only what the model allows."""

import subprocess
import sys
from collections import Counter

import pytest

from fzn_solver.engine.stop import StopFlag
from fzn_solver.engine.store import Store
from fzn_solver.local.scheduling.lists import ListSearch
from fzn_solver.local.scheduling.problem import Problem, Resource, Sequence, Task
from fzn_solver.local.scheduling.searches import search_for
from fzn_solver.local.scheduling.tabu import TabuSearch
from fzn_solver.options.arms import defaults
from fzn_solver.strategies.arms.schedule import MOST_REFUSALS, Schedule
from tests.support.commands import ROOT
from tests.support.limits import AT_ONCE
from tests.support.puzzles import golomb
from tests.support.schedules import EXTRAS, GOALS, STYLES, Shop
from tests.support.seeds import seeds
from tests.support.solving import solve
from tests.trust.random_schedules import check_schedule

#: Without these, the arm has poor solutions to improve on.
RIVALS = ",".join(name for name in defaults() if name != "schedule")
WITH_ARM = {"free_search": True, "free_without": RIVALS, "restart_scale": 1, "limits": AT_ONCE}


@pytest.fixture
def offers(monkeypatch):
    """For each offer, the arm and whether the engine took the very times that it proposed."""
    made, offer = [], Schedule.offer

    def watched(arm, search, given):
        times = search.schedule()
        has_gained = yield from offer(arm, search, given)
        arm.read_values(arm.structure.signs)
        made.append((arm, has_gained and arm.reduction.schedule(arm.values) == times))
        return has_gained

    monkeypatch.setattr(Schedule, "offer", watched)
    return made


def run(network, offers, **settings):
    solve(network.flatzinc(), check=True, work_limit=0.04, **WITH_ARM, **settings)
    assert offers
    assert all(is_taken for _, is_taken in offers)
    return offers[0][0]


@pytest.mark.parametrize("style", STYLES)
def test_machines_are_found_in_any_style(style, offers):
    arm = run(Shop(1, 12, 5, style), offers)
    problem = arm.reduction.problem
    sizes = [len(each[0]) for each in (*problem.resources, *problem.sequences)]
    assert style == "flexible" or sizes == [12] * 5
    assert type(arm.search) is (ListSearch if style == "cumulative" else TabuSearch)


@pytest.mark.parametrize("style", ["global", "clause", "cumulative"])
@pytest.mark.parametrize("extra", EXTRAS)
def test_side_constraints_are_kept(style, extra, offers):
    run(Shop(2, 12, 4, style, extra), offers)


@pytest.mark.parametrize("presolve", [True, False])
@pytest.mark.parametrize("goal", GOALS)
def test_each_goal_is_improved(goal, presolve, offers):
    run(Shop(3, 12, 4, "global", "ends", goal), offers, presolve=presolve)


@pytest.mark.parametrize("style", ["global", "cumulative"])
def test_a_huge_horizon_costs_nothing(style, offers):
    run(Shop(4, 12, 4, style, unit=10**9), offers)


def test_times_beyond_the_range_are_left_alone(offers):
    network = Shop(4, 12, 4, "global", unit=10**12)
    assert solve(network.flatzinc(), check=True, work_limit=0.04, **WITH_ARM).rows
    assert offers == []


def test_the_arm_retires_when_its_offers_are_refused(offers):
    network = Shop(5, 12, 5, "global", longest=50)
    for job in network.jobs:
        for start, _ in job:
            # A remainder is not understood.
            network.post("int_mod", start, 20, 0)
    solve(network.flatzinc(), check=True, work_limit=0.4, **WITH_ARM)
    arm = offers[-1][0]
    assert arm.is_retired
    assert arm.refusals == MOST_REFUSALS


def test_another_model_imports_nothing_compiled(tmp_path):
    (tmp_path / "golomb.fzn").write_text(golomb(9).flatzinc())
    flags = ["-f", "--work-limit", "0.05", str(tmp_path / "golomb.fzn")]
    command = [sys.executable, "-X", "importtime", "-m", "fzn_solver", *flags]
    log = subprocess.run(command, capture_output=True, text=True, cwd=ROOT, check=True).stderr
    assert [word for word in log.split() if "local.scheduling." in word] == [
        "fzn_solver.local.scheduling.signs"
    ]


#: Fisher and Thompson's 6 by 6 job shop, whose optimum is 55: machines, and then durations.
FT06 = [
    ("201354", [1, 3, 6, 7, 3, 6]),
    ("124503", [8, 5, 10, 10, 10, 4]),
    ("235014", [5, 4, 8, 9, 1, 7]),
    ("102345", [5, 5, 5, 3, 8, 9]),
    ("214503", [9, 3, 5, 4, 3, 1]),
    ("135042", [3, 3, 9, 10, 4, 1]),
]


def ft06():
    """The problem, and a schedule with one task at a time."""
    times, arcs, machines = [0, 0], [], [Resource([], 1) for _ in range(6)]
    for route, durations in FT06:
        for step, (machine, duration) in enumerate(zip(route, durations, strict=True)):
            node = len(times) - 1
            machines[int(machine)].tasks.append(Task(node, 0, duration, 1))
            arcs.append((node, node + 1 if step < 5 else 37, duration))
            times.append(times[-1] + duration)
    return Problem([0] * 38, [0] + [200] * 37, [0] * 37 + [1], arcs, [], machines, [], []), times


def searched(make, seed, steps, stop=None):
    problem, times = ft06()
    search = make(problem, seed, Store(False, stop or StopFlag()))
    search.start_from(times, problem.cost(times))
    search.run(steps)
    return search.schedule()


@pytest.mark.parametrize("make", [search_for, ListSearch])
def test_each_search_reaches_a_known_optimum_and_repeats(make):
    schedule = searched(make, 1, 30_000_000)
    assert schedule[-1] == 55
    assert schedule == searched(make, 1, 30_000_000)


@pytest.mark.parametrize("make", [search_for, ListSearch])
def test_a_stop_ends_an_endless_slice(make):
    stop = StopFlag()
    stop.request()
    assert searched(make, 1, 2**60, stop) == ft06()[1]


def test_setups_with_a_shortcut_are_kept_between_all_tasks():
    lags = [[0, 1, 9], [9, 0, 1], [9, 9, 0]]
    arcs = [(node, 4, 1) for node in (1, 2, 3)]
    sequences = [Sequence([1, 2, 3], lags)]
    problem = Problem([0] * 5, [0] + [99] * 4, [0, 0, 0, 0, 1], arcs, [], [], sequences, [])
    search = search_for(problem, 0, Store(False, StopFlag()))
    search.start_from([0, 18, 9, 0, 19], 19)
    assert search.run(100_000)
    assert search.schedule() == [0, 0, 1, 9, 10]


def test_random_schedules_keep_their_optimum():
    tally = Counter()
    for seed in seeds(60):
        check_schedule(seed, tally)
    assert tally["schedules_found"] >= 5
