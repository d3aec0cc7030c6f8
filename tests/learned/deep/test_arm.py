from functools import cache
from itertools import combinations
from random import Random
from typing import get_args

import pytest

from fzn_solver.engine.stop import StopFlag
from fzn_solver.flatzinc.intset import IntSet
from fzn_solver.options.settings import DeepBase
from fzn_solver.strategies.strategy import Context
from tests.support.limits import AT_ONCE, tiny_limits
from tests.support.networks import Network, literal
from tests.support.puzzles import golomb, queens, search
from tests.support.seeds import seeds
from tests.support.solving import NOGOODS, plan_of, solve, solver_of

VARIABLES = "var 1..3: x; var 1..3: y;"
PLAIN = f"{VARIABLES} solve :: int_search([x, y], first_fail, indomain_min) minimize x;"
DEEP = f"{VARIABLES} solve :: heuristic_search([x, y]) minimize x;"
DEPTH = f'{VARIABLES} solve :: heuristic_search([x, y], "smallest", 3) minimize x;'
NO_FOREST = "deep search used no forest: "


def arms_of(text, **settings):
    return {arm.name for arm in plan_of(text, **settings).arms}


@pytest.mark.parametrize(
    ("text", "settings"),
    [(DEEP, {}), (DEPTH, {}), (PLAIN, {"deep": "max_regret"}), (PLAIN, {"free_with": "deep"})],
)
def test_with_free_search_it_is_one_more_arm(text, settings):
    without = arms_of(PLAIN, free_search=True, free_without="deep")
    assert arms_of(text, free_search=True, **settings) == without | {"deep"}
    assert arms_of(text, free_search=True, free_without="deep", **settings) == without


def test_without_free_search_it_keeps_to_its_own_variables():
    assert arms_of(DEEP) == arms_of(PLAIN, deep="smallest") == {"model", "vsids", "lns", "deep"}


@pytest.mark.parametrize(
    ("text", "settings"),
    [
        (DEPTH, {}),
        (DEEP, {"nogoods": "none"}),
        (DEEP, {"deep_labels": "both"}),
        (PLAIN, {"deep": "smallest", "deep_independent": True}),
    ],
)
def test_what_only_jobs_can_use_asks_for_jobs(text, settings):
    plan = plan_of(text, **settings)
    assert (plan.deep.labels, plan.forest) == ("both", None)


def test_its_control_leaves_the_other_learners_alone():
    plan = plan_of(DEEP, free_search=True, free_with="shuffled")
    assert (plan.forest.is_control, plan.bandits.are_uniform) == (True, False)
    assert plan_of(DEEP, control=True).forest.is_control


def assignments(annotation="", rows=24, width=7):
    """Each row of `grid` is a permutation with costs of its own, so changes stay within rows."""
    rng, lines, constraints = Random(1), [], []
    cells = [[f"x{row}_{column}" for column in range(width)] for row in range(rows)]
    for row in cells:
        for x in row:
            lines += [f"var 1..{width}: {x};", f"var 0..99: c{x} :: var_is_introduced;"]
            costs = [rng.randrange(100) for _ in row]
            constraints.append(f"array_int_element({x}, {costs}, c{x})")
        constraints += [f"int_ne({x}, {y})" for x, y in combinations(row, 2)]
    flat = [x for row in cells for x in row]
    terms = ", ".join(f"c{x}" for x in flat)
    constraints.append(f"int_lin_eq({[3] * len(flat) + [-1]}, [{terms}, total], 0)")
    shape = f"output_array([1..{rows}, 0..{width - 1}])"
    lines.append("var 0..999999: total;")
    lines.append(f"array [1..{len(flat)}] of var int: grid :: {shape} = [{', '.join(flat)}];")
    lines += [f"constraint {each};" for each in constraints]
    return "\n".join([*lines, f"solve {annotation} minimize total;"])


LEARNING = {"work_limit": 0.25, "limits": AT_ONCE}


@cache
def learnt(control=False):
    return solve(assignments(":: heuristic_search(grid)"), control=control, **LEARNING)


def test_it_learns_that_a_row_changes_together_and_its_control_does_not():
    real, control = learnt().statistics, learnt(control=True).statistics
    assert real["deepPairAccuracy"] > 0.65 > control["deepPairAccuracy"]
    assert real["deepPairFeatures"].split(":")[0] in ("first_index_gap", "hops", "tie")
    assert real["arm_deep_work"] > 0 < control["arm_deep_work"]


def test_the_gain_is_that_of_its_own_runs_in_the_models_units():
    result = learnt()
    pairs = zip(result.trace, result.trace[1:], strict=False)
    gains = [a["objective"] - b["objective"] for a, b in pairs if b["arm"] == "lns_forest"]
    assert result.statistics["deepGain"] == sum(gains) > 0
    assert result.warnings == []


def test_a_seed_repeats_and_the_log_changes_nothing():
    lines = []
    text = assignments(":: heuristic_search(grid)")
    solver = solver_of(text, Context(StopFlag(), id, lines.append), **LEARNING)
    assert [solution.objective for solution in solver.solutions()] == learnt().objectives
    statistics = learnt().statistics
    assert lines[-2:] == [
        f"deep: likeliest to change: {statistics['deepVariables']}",
        f"deep: its neighbourhoods improved the objective by {statistics['deepGain']}",
    ]


def test_the_annotation_names_the_variables_to_learn_about():
    phases = "heuristic_search([x2_0, x2_6]), int_search(grid, input_order, indomain_min)"
    result = solve(assignments(f":: seq_search([{phases}])"), **LEARNING | {"work_limit": 0.1})
    assert set(result.statistics["deepVariables"].split()) == {"grid[3,0]", "grid[3,6]"}


def test_variables_that_are_not_printed_have_their_flatzinc_names():
    text = assignments(":: heuristic_search(grid)").replace(":: output_array([1..24, 0..6])", "")
    names = solve(text, **LEARNING | {"work_limit": 0.1}).statistics["deepVariables"].split()
    assert len(names) == 5
    assert all(f"var 1..7: {name};" in text for name in names)


@pytest.mark.parametrize("nogoods", NOGOODS)
def test_it_leaves_the_proof_alone(nogoods):
    settings = {"free_search": True, "free_with": "shuffled", "restart_scale": 1}
    text = golomb(7).flatzinc()
    result = solve(text, deep="first_fail", nogoods=nogoods, limits=AT_ONCE, **settings)
    assert (result.objectives[-1], result.is_exhausted) == (25, True)
    assert result.statistics["arm_deep_work"] > 0


def random_model(rng):
    """Too large for brute force, so that enough better solutions come for a forest."""
    network = Network()
    starts = [rng.choice([0, -3, 10**9]) for _ in range(10)]
    xs = [network.integer(range(start, start + 6)) for start in starts]
    flags = [network.boolean() for _ in range(5)]
    for flag in flags:
        place = rng.randrange(10)
        network.post("int_le_reif", xs[place], starts[place] + rng.randrange(5), flag)
    network.post("bool_clause", flags[:2], flags[2:3])
    for _ in range(30):
        i, j = rng.sample(range(10), 2)
        network.post("int_lin_ne", [1, -1], [xs[i], xs[j]], starts[i] - starts[j])
    total = network.integer(IntSet.between(-(10**12), 10**12))
    network.post("int_lin_eq", [*(rng.randint(-3, 9) for _ in xs), -1], [*xs, total], 0)
    network.show(rng.sample([*xs, *flags], 5))
    network.sense, network.objective = rng.choice(["minimize", "maximize"]), total
    network.annotations = [search(flags), search(xs, value_choice="indomain_random")]
    return network.flatzinc()


def test_random_models_keep_their_optimum():
    used, wanted = 0, len(seeds(8))
    for seed in range(50 * wanted):
        rng = Random(seed)
        text, base = random_model(rng), rng.choice(get_args(DeepBase))
        settings = {"free_search": seed % 2 == 0, "limits": tiny_limits(rng), "restart_scale": 1}
        result = solve(text, deep=base, control=True, check=True, seed=seed, **settings)
        assert result.objectives[-1:] == solve(text, heuristic="vsids").objectives[-1:], seed
        assert result.is_exhausted, seed
        used += "arm_deep_work" in result.statistics
        if used == wanted:
            break
    assert used == wanted


def test_tasks_keep_their_order():
    rng, network = Random(3), Network()
    lengths, demands = ([rng.randint(1, most) for _ in range(10)] for most in (9, 4))
    starts, end = [network.integer(range(90)) for _ in lengths], network.integer(range(99))
    for start, length in zip(starts, lengths, strict=True):
        network.post("int_lin_le", [1, -1], [start, end], -length)
    network.post("fzn_cumulative", starts, lengths, demands, 5)
    network.show(starts)
    network.sense, network.objective = "minimize", end
    network.annotations = [search(starts, "input_order", "indomain_max")]
    settings = {"free_search": True, "restart_scale": 1, "limits": AT_ONCE, "check": True}
    arms = {"free_with": "deep,shuffled", "free_without": "lp,schedule"}
    result = solve(network.flatzinc(), **arms, **settings)
    assert result.objectives[-1] == solve(network.flatzinc(), **settings).objectives[-1]
    assert result.is_exhausted
    assert result.statistics["arm_lns_order_forest_work"] > 0


def among_phases(network, first):
    others = [x for x in network.output_operands() if x is not first]
    phases = f"{search([first], value_choice='indomain_max')}, heuristic_search({literal(others)})"
    network.annotations = [f"seq_search([{phases}])"]
    return network.flatzinc()


def test_among_other_phases_it_keeps_its_turn():
    network = queens(8)
    result = solve(among_phases(network, network.variables[0]), restart_scale=1)
    assert len(set(result.rows)) == len(result.rows) == 92
    assert [row[0] for row in result.rows] == sorted((row[0] for row in result.rows), reverse=True)
    assert result.statistics["restarts"] > 3


def test_among_other_phases_it_proves_the_optimum():
    network = golomb(7)
    text = among_phases(network, network.variables[1])
    result = solve(text, restart_scale=1, control=True, limits=AT_ONCE)
    assert (result.objectives[-1], result.is_exhausted) == (25, True)
    assert result.statistics["arm_deep_work"] > 0


def test_a_solve_that_used_no_forest_says_why():
    assert solve(DEEP).warnings == [f"{NO_FOREST}the solve ended before learning could start"]
    result = solve(golomb(8).flatzinc(), deep="smallest", work_limit=0.05)
    assert result.warnings == [f"{NO_FOREST}too few better solutions came to learn from"]
    result = solve(queens(6).flatzinc(), deep="smallest")
    assert len(result.rows) == 4
    assert result.warnings == [
        f"{NO_FOREST}it learns from better solutions, and the model has no objective"
    ]
    assert solve(DEEP, free_search=True, free_without="deep").warnings == []
