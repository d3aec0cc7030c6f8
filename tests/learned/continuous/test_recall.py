import sys
import time

import pytest

from fzn_solver import solve
from fzn_solver.flatzinc.loading import parse
from fzn_solver.learned.continuous import changes
from fzn_solver.learned.continuous.experience import Experience
from fzn_solver.learned.continuous.recipe import Recipe
from fzn_solver.learned.continuous.records import record_of
from fzn_solver.learned.continuous.solutions import by_name, fitted
from fzn_solver.learned.continuous.store import copies, solves
from fzn_solver.options.settings import Settings
from fzn_solver.strategies.accounts import Accounts, Gain
from tests.learned.continuous.recipes import record
from tests.learned.continuous.support import (
    assignment,
    decoyed,
    first_objective,
    learn,
    open_store,
    rows,
    solve_with,
)
from tests.support.commands import run_command
from tests.support.puzzles import golomb, queens
from tests.support.solving import plan_of, posted
from tests.support.solving import solve as solve_all

COUNTS = ("nodes", "failures", "work", "objectiveTrace")


def counts(result):
    return [result.statistics[name] for name in COUNTS]


def test_an_empty_store_or_one_of_other_models_gives_free_search(tmp_path):
    texts = [assignment(12, 0), golomb(7).flatzinc(), queens(20).flatzinc()]
    # Like the first in its outputs and its sense, but not in its constraints.
    texts.append(
        texts[0].replace("constraint array_int_element", "% ").replace("int_lin_eq", "int_lin_le")
    )
    for text in texts:
        result = solve_with(tmp_path, text)
        assert counts(result) == counts(solve(text=text, free_search=True, work_limit=0.02))
        assert result.statistics["continuousExamples"] == 0
    assert len(rows(tmp_path, "models")[0]) == len(texts)


def test_a_solve_starts_from_the_nearest_solution_and_not_the_last(tmp_path):
    best, *_ = (solve_with(tmp_path, assignment(16, seed)).objective for seed in range(4))
    result = solve_with(tmp_path, assignment(16, 0))
    trace = [int(each.partition(":")[2]) for each in result.statistics["objectiveTrace"].split()]
    assert best in trace[:3]
    assert result.statistics["continuousExamples"] == 4


def test_what_is_recalled_can_be_limited(tmp_path):
    text = assignment(16, 0)
    first = solve_with(tmp_path, text)
    assert first_objective(solve_with(tmp_path, text, recall="last")) == first.objective
    assert counts(solve_with(tmp_path, text, recall="none")) == counts(first)
    drawn = [
        solve_with(tmp_path, text, control=True, random_seed=n, work_limit=0.001) for n in range(4)
    ]
    assert len({each.statistics["continuousPlan"] for each in drawn}) > 1
    assert not any("arm_values_work" in each.statistics for each in drawn)


@pytest.mark.parametrize("size", [6, 7, 8])
def test_a_past_solution_is_repaired_and_never_trusted(size, tmp_path):
    solve_with(tmp_path, assignment(7, 0), work_limit=9)
    text = assignment(size, 0, changed=9)
    result = solve_with(tmp_path, text, work_limit=9, check=True)
    assert result.statistics["arm_values_solutions"] == 1
    assert (result.status, result.objective) == ("optimal", solve(text=text).objective)


def test_a_past_solution_does_not_hide_that_there_is_none(tmp_path):
    assert solve_with(tmp_path, queens(4).flatzinc()).values
    result = solve_with(tmp_path, queens(3).flatzinc())
    assert (result.statistics["continuousExamples"], result.status) == (1, "unsatisfiable")


def test_values_are_matched_by_name_and_index():
    def grid(index_sets, count, other):
        cells = f"array [1..{count}] of var int: g :: output_array([{index_sets}])"
        text = f"var 0..9: {other} :: output_var; {cells} = {[0] * count}; solve satisfy;"
        return parse(text.encode())

    past = by_name(grid("1..2,1..3", 6, "a"), [9, 11, 12, 13, 21, 22, 23])
    assert fitted(past, grid("2..3,0..1", 4, "a")) == [9, None, 21, None, None]
    assert fitted(past, grid("1..2", 2, "b")) == [None] * 3


def test_the_order_of_past_times_outlives_their_values():
    def tasks(length):
        starts = "".join(f"var 0..999: s{i} :: output_var;" for i in range(3))
        apart = f"constraint fzn_cumulative([s0,s1,s2],{[length] * 3},[1,1,1],1);"
        return f"{starts}{apart}solve satisfy;"

    def recipe(model):
        experience = Experience([record(opening_gaps={"order": 0.0, "values": 1.0})])
        return Recipe(experience, [by_name(model, [20, 0, 10])])

    found = solve_all(tasks(15), recipe=recipe, continuous=True, solution_limit=1)
    assert found.rows == [(30, 0, 15)]


def test_a_repair_goes_on_beside_the_search_until_there_is_a_solution():
    def recipe(model):
        return Recipe(Experience([record(work=0.0)]), [by_name(model, [1] * len(model.outputs))])

    def hinted_work(units):
        found = solve_all(
            decoyed(1),
            recipe=recipe,
            continuous=True,
            nogoods="none",
            work_limit=units,
            free_without="lp,local,clusters,symmetry",
            presolve=False,
        )
        return found.statistics["arm_values_work"]

    assert hinted_work(0.02) < hinted_work(0.2) < 0.05


def test_a_gain_is_credited_by_its_size_and_the_work_before_it():
    accounts = Accounts(posted(queens(4).flatzinc()).search)
    accounts.openings = {"values": 1}
    accounts.gains = [Gain(2, 10, 1, "vsids"), Gain(3, 5, 4, "lns_rows"), Gain(3, 5, 4, "lns")]
    accounts.proofs = {"lp": 2}
    made = record_of(accounts, False, 84)
    assert made.credits == pytest.approx({"lp": 0.1, "vsids": 0.3, "lns": 0.6, "lns_rows": 0.6})
    assert made.opening_gaps == {"values": 0.15}


def test_records_move_work_to_the_arms_that_gained_but_starve_none():
    plan = plan_of(assignment(5, 0), free_search=True)
    works = {arm.name: 0.1 for arm in plan.arms if arm.name != "dfs"}
    experience = Experience([record(works=works, credits={"local": 0.7, "lrb": 0.3})] * 9)
    before, after = (
        {a.name: a for a in arms} for arms in (plan.arms, experience.shared_out(plan.arms))
    )
    assert (after["local"].floor > 0.4, after["local"].wait) == (True, 0)
    assert after["lrb"].weight > 5 * after["vsids"].weight > 0
    assert 0 < after["lp"].weight < before["lp"].weight
    assert 0 < after["lp"].wait < experience.usual_work
    assert after["dfs"] == before["dfs"]


def test_changed_shares_last_little_longer_than_they_were_tried_for():
    def local_work(horizon):
        recipe = Recipe(changes=frozenset({"mostly_local"}), horizon=horizon)
        found = solve_all(
            assignment(60, 0),
            recipe=lambda _: recipe,
            continuous=True,
            work_limit=0.15,
            free_without="lp,cores",
        )
        return found.statistics["arm_local_work"]

    assert local_work(0.01) < 0.8 * local_work(None)


def test_an_opening_that_keeps_losing_rests_and_is_tried_again():
    lost = record(works={"order": 0.1, "values": 0.1}, opening_gaps={"values": 0.1})
    won = lost._replace(works={"values": 0.1})
    assert Experience([lost] * 3).openings(["values", "order"]) == ["values"]
    assert "order" in Experience([won] * 4 + [lost] * 3).openings(["values", "order"])


def test_what_the_user_sets_is_not_changed():
    given = {"free_search": True, "lns": True, "restart": "luby", "free_without": "lrb,chs,deep"}
    names = changes.possible(plan_of(assignment(5, 0), **given), Settings(**given))
    assert "by_fds" in names
    assert not {"mostly_local", "long_runs", "by_lrb", "by_chs", "deep"} & set(names)
    for seed in range(20):
        parts = [changes.CHANGES[name].part for name in changes.drawn(names, str(seed))]
        assert len(parts) == len(set(parts))


def test_a_stopped_solve_is_kept_and_imports_no_numerical_library(tmp_path):
    (tmp_path / "m.fzn").write_text(golomb(14).flatzinc())
    flags = ["--continuous", "--store", tmp_path, "--fail-limit", "200", "-p", "2", "-s"]
    command = [sys.executable, "-X", "importtime", "-m", "fzn_solver", *flags, tmp_path / "m.fzn"]
    runs = [run_command(command) for _ in range(2)]
    assert [run.statistics["continuousExamples"] for run in runs] == [0, 1]
    assert not [name for name in ("sklearn", "scipy", "joblib") if name in runs[1].stderr]
    assert [len(each) for each in rows(tmp_path, "solves", "copies")] == [2, 1]


def test_what_is_kept_is_bounded_and_expires(tmp_path, monkeypatch):
    monkeypatch.setattr(solves, "MOST_SOLVES", 5)
    monkeypatch.setattr(copies, "MOST_COPIES", 2)
    for seed in range(7):
        solve_with(tmp_path, assignment(4, seed))
    kept, copied = rows(tmp_path, "solves", "copies")
    assert [row[0] for row in kept] == [3, 4, 5, 6, 7]
    assert [row[:2] for row in copied] == [(4, 1), (5, 0), (6, 1), (7, 0)]
    later = time.time() + 86400 * (solves.MOST_DAYS + 1)
    monkeypatch.setattr(time, "time", lambda: later)
    with open_store(tmp_path) as database:
        solves.expire(database)
    assert rows(tmp_path, "models", "solves", "copies") == [[], [], []]


def test_forgetting_removes_solutions_and_instances(tmp_path):
    solve_with(tmp_path, assignment(9, 0))
    (solved,), (copied,) = rows(tmp_path, "solves", "copies")
    blobs = solved[-1], copied[-1][:100]
    assert all(blob in (tmp_path / "store.sqlite").read_bytes() for blob in blobs)
    assert learn(tmp_path, "--forget", "--yes").returncode == 0
    assert not any(blob in (tmp_path / "store.sqlite").read_bytes() for blob in blobs)


@pytest.mark.parametrize(
    "damage",
    ["solves SET record", "solves SET solution", "models SET plan", "models SET signature"],
)
def test_a_damaged_memory_is_named_and_the_solve_goes_on(damage, tmp_path):
    text = assignment(5, 0)
    best = solve_with(tmp_path, text).objective
    with open_store(tmp_path) as database:
        database.execute(f"UPDATE {damage} = x'0102'")
    result = solve(text=text, continuous=True, store=str(tmp_path))
    assert (result.objective, len(result.warnings)) == (best, 1)
    assert "is damaged" in result.warnings[0]
