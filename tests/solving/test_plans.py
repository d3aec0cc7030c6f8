import pytest

from fzn_solver.flatzinc.reader import read_model
from fzn_solver.options.restarts import Restarts
from fzn_solver.options.settings import Settings
from fzn_solver.solving.plan_text import describe
from fzn_solver.solving.session import resolve
from tests.support.solving import plan_of

VARIABLES = "var 1..3: x :: output_var; var 1..3: y :: output_var;"
SEARCH = ":: int_search([x, y], first_fail, indomain_min, complete)"
ANNOTATED = f"{VARIABLES} solve {SEARCH} minimize x;"
SATISFY = f"{VARIABLES} solve {SEARCH} satisfy;"
DEEP = f"{VARIABLES} solve :: heuristic_search([x, y]) minimize x;"


def warnings_for(text, **settings):
    warnings = []
    resolve(read_model(text.encode()), Settings(**settings), warnings.append)
    return warnings


def test_a_plan_lists_its_arms_and_their_restarts():
    (arm,) = plan_of(ANNOTATED, restart_scale=7).arms
    assert (arm.name, arm.restarts) == ("model", Restarts("luby", 7))
    perturbed = plan_of(ANNOTATED, perturb="moss", as_published=True)
    assert [arm.name for arm in perturbed.arms] == ["chs", "random"]
    assert perturbed.restarts == Restarts("luby", 100, "nodes")


def test_an_arm_is_planned_only_where_it_can_work():
    def arms(text, **settings):
        return {arm.name for arm in plan_of(text, free_search=True, **settings).arms}

    assert {"model", "vsids", "lns", "cores"} <= arms(ANNOTATED)
    assert arms(SATISFY).isdisjoint({"lns", "cores"})
    assert "cores" not in arms(ANNOTATED, nogoods="none")
    assert "model" not in arms(ANNOTATED.replace(SEARCH, ""))


def test_each_thread_has_a_plan():
    settings = Settings(threads=4, fail_limit=10, nogoods="restart", seed=5)
    plans = resolve(read_model(ANNOTATED.encode()), settings, pytest.fail)
    assert [plan.kind for plan in plans] == ["model", "free", "free", "free"]
    assert [plan.seat and plan.seat.place for plan in plans] == [None, 0, 1, 2]
    assert [plan.seed for plan in plans] == [5, 6, 7, 8]
    assert {(plan.stopping.failures, plan.engine.nogoods) for plan in plans} == {(3, "restart")}


@pytest.mark.parametrize(
    ("text", "settings", "warning"),
    [
        (DEEP, {"free_search": True, "deep_job": "9"}, "-f has no effect because the flags of"),
        (
            ANNOTATED,
            {"free_search": True, "bandit": "ast", "as_published": True},
            "-f has no effect because --bandit",
        ),
        (ANNOTATED, {"free_search": True, "bandit": "ucb1", "ast_m": 2}, "--ast-m has no effect"),
        (SATISFY, {"lns": True}, "--lns has no effect without an objective"),
        (DEEP, {"lns": True, "deep_job": "9"}, "--lns has no effect with deep jobs"),
        (ANNOTATED, {"solution_limit": 3}, "-n has no effect when optimising"),
        (ANNOTATED, {"reward": "improvement"}, "--reward has no effect without"),
        (ANNOTATED, {"bandit": "ucb1", "epsilon": 0.5}, "--epsilon has no effect without"),
        (ANNOTATED, {"bandit": "ucb1", "ast_m": 2}, "--ast-m has no effect without"),
        (ANNOTATED, {"heuristic": "dom", "chs_smooths": False}, "--chs-no-smoothing has no"),
        (ANNOTATED, {"deep_trees": 3}, "--deep-trees has no effect without --deep"),
        (ANNOTATED, {"nogoods": "none", "blame": "analysis"}, "--blame has no effect when"),
        (ANNOTATED, {"store": "here"}, "--store has no effect without --continuous"),
        (ANNOTATED, {"restart_unit": "nodes"}, "--restart-unit has no effect without restarts"),
        (ANNOTATED, {"restart": "luby", "restart_base": 2}, "--restart-base has no effect unless"),
        (ANNOTATED, {"control": True}, "--control has no effect because"),
        (SATISFY, {"free_search": True, "free_with": "cores"}, "--free-with cores has no effect"),
    ],
)
def test_an_ignored_flag_gets_a_warning(text, settings, warning):
    (given,) = warnings_for(text, **settings)
    assert given.startswith(warning)


@pytest.mark.parametrize(
    "settings",
    [
        {"free_search": True, "lns": True, "control": True, "solution_limit": 0},
        {"free_search": True, "free_with": "chs", "chs_step": 0.2, "blame": "failure"},
        {"bandit": "ast", "ast_m": 2, "reward": "improvement", "restart_base": 2},
        {"perturb": "static", "epsilon": 0.3},
        {"free_search": True, "bandit": "ast", "ast_m": 8, "reward": "improvement", "chs_step": 1},
        {"deep": "smallest", "deep_trees": 3, "control": True},
    ],
)
def test_a_flag_that_is_used_gets_none(settings):
    assert warnings_for(ANNOTATED, **settings) == []


def test_a_plan_in_words():
    lines = list(describe(plan_of(ANNOTATED, pool="dom,chs", restart_scale=9)))
    assert lines == [
        "plan: adaptive search; a clause is learnt at each conflict",
        "  arm dom: a variable order, luby restarts from 9 failures",
        "  arm chs: conflict history, luby restarts from 9 failures",
        "  learner: ast chooses among dom, chs, rewarded by progress",
    ]


def test_verbose_prints_each_threads_plan(run_fzn):
    log = run_fzn(ANNOTATED, "-v", "-p", "2").stderr
    assert "worker 1: plan: the model's own search" in log
    assert "worker 2: plan: free search" in log
