import json
import random
import signal
import subprocess
import threading
from itertools import islice
from operator import mul
from time import monotonic
from typing import get_args

import pytest

from fzn_solver.engine.stop import StopFlag
from fzn_solver.errors import InputError
from fzn_solver.flatzinc.intset import IntSet
from fzn_solver.learned.deep import schedule
from fzn_solver.options.budgets import Budget
from fzn_solver.options.settings import DeepBase
from fzn_solver.strategies.strategy import Context
from tests.support.commands import COMPLETE, ROOT, SOLVER_COMMAND, UNKNOWN
from tests.support.networks import Network, literal
from tests.support.puzzles import golomb, is_golomb_ruler, queens
from tests.support.seeds import seeds
from tests.support.solving import NOGOODS, plan_of, solve, solver_of

SHORT = {"deep_job": "40", "deep_probe": "15", "deep_trees": 2}
MODELS = ROOT / "models"


def annotated(network, *arguments, variables=None):
    listed = literal(network.output_operands() if variables is None else variables)
    network.annotations = [f"heuristic_search({', '.join([listed, *arguments])})"]
    return network.flatzinc()


def pigeons(count):
    network = Network()
    holes = [network.integer(range(count - 1)) for _ in range(count)]
    for place, hole in enumerate(holes):
        for other in holes[:place]:
            network.post("int_ne", hole, other)
    network.show(holes)
    return annotated(network)


@pytest.mark.parametrize("independent", [False, True])
@pytest.mark.parametrize("nogoods", NOGOODS)
def test_many_short_jobs_find_each_solution_once(nogoods, independent):
    result = solve(annotated(queens(8)), nogoods=nogoods, deep_independent=independent, **SHORT)
    assert sorted(result.rows) == sorted(solve(queens(8).flatzinc()).rows)
    assert (len(result.rows), result.is_exhausted) == (92, True)
    assert result.statistics["deepJobs"] >= 5
    assert result.statistics["solutions"] == 92


@pytest.mark.parametrize("independent", [False, True])
@pytest.mark.parametrize(
    ("base", "nogoods"), list(zip(get_args(DeepBase), NOGOODS * 2, strict=True))
)
def test_many_short_jobs_prove_the_optimum(base, nogoods, independent):
    text = golomb(6).flatzinc()
    result = solve(text, deep=base, nogoods=nogoods, deep_independent=independent, **SHORT)
    assert (result.objectives[-1], result.is_exhausted) == (17, True)
    assert result.objectives == sorted(set(result.objectives), reverse=True)
    assert all(map(is_golomb_ruler, result.rows))
    assert result.statistics["deepJobs"] >= 2
    assert result.statistics["deepPredictions"] > 0


@pytest.mark.parametrize(
    "settings",
    [
        {"deep_random": True},
        {"deep_labels": "size", "deep_guidance": 0.5},
        {"restart": "luby", "restart_scale": 2, "last_conflict": 1},
        {"free_search": True},
        {"deep_job": "2ms", "deep_probe": ""},
    ],
)
def test_options_keep_the_search_complete(settings):
    result = solve(annotated(queens(7)), **SHORT | settings)
    assert (len(set(result.rows)), len(result.rows), result.is_exhausted) == (40, 40, True)
    assert result.statistics["deepJobs"] > 0


def test_it_goes_beside_other_searches_and_on_booleans():
    network = queens(8)
    rows, flags = network.output_operands(), [network.boolean(), network.boolean()]
    network.show(network.variables)
    parts = [
        f"int_search({literal(rows[:1])}, input_order, indomain_max, complete)",
        f"heuristic_search({literal(rows[1:3])})",
        f'heuristic_search({literal([*flags, True, flags[0]])}, "first_fail", 2)',
        f'bandit_search({literal(rows[3:])}, "ucb1", "dom,chs")',
    ]
    network.annotations = [f"seq_search([{', '.join(parts)}])"]
    result = solve(network.flatzinc(), **SHORT)
    assert len(set(result.rows)) == len(result.rows) == 4 * 92
    assert result.rows[0][0] == 8
    assert 2 in [len(line.get("fits", [])) for line in result.trace]


def test_node_budgets_repeat_exactly():
    first, second, other = (
        solve(annotated(golomb(6)), seed=seed, nogoods="none", **SHORT) for seed in (1, 1, 2)
    )
    assert (first.rows, first.trace) == (second.rows, second.trace)
    assert first.trace != other.trace


def test_jobs_keep_to_their_node_budgets():
    result = solve(pigeons(11), deep_probe="100", deep_job="400", node_limit=1900, nogoods="none")
    nodes = {}
    for line in result.trace:
        key = line["job"], line["arm"]
        nodes[key] = nodes.get(key, 0) + line["nodes"]
    expected = [100, 300, 100, 500, 100, 800]
    assert list(nodes.values()) == pytest.approx(expected, abs=12)
    assert list(nodes) == [(job, arm) for job in (1, 2, 3) for arm in ("probe", "deep")]
    fits = [line["fits"][0] for line in result.trace if "fits" in line]
    assert [fit["labels"] for fit in fits] == ["score", "size", "score"]
    assert sum(fits[0]["importances"].values()) == pytest.approx(1)
    assert result.statistics["deepSamples"] == sum(fit["samples"] for fit in fits)
    assert 1 < result.statistics["deepDepth"] == fits[2]["depth"] <= 10


def test_independent_jobs_forget_the_bound_and_share_the_limits():
    text = annotated(golomb(7))
    settings = {"deep_job": "300", "deep_guidance": 1, "node_limit": 1400, "nogoods": "none"}
    solver = solver_of(text, deep_independent=True, **settings)
    first_search = solver.worker.search
    objectives = [solution.objective for solution in solver.solutions()]
    assert solver.worker.search is not first_search
    assert objectives == sorted(set(objectives), reverse=True)
    assert not solver.is_exhausted
    assert solver.statistics()["nodes"] == pytest.approx(1400, abs=10)


@pytest.mark.parametrize(("arguments", "depth"), [((), 3), (('"smallest"', "2"), 2)])
def test_the_annotations_depth_goes_before_the_flags(arguments, depth):
    text = annotated(queens(8), *arguments)
    assert solve(text, deep_depth=3, node_limit=30, **SHORT).statistics["deepDepth"] == depth


@pytest.mark.parametrize("variables", [[], [1, 2]])
def test_nothing_to_choose_just_solves(variables):
    result = solve(annotated(queens(6), variables=variables), deep_labels="both")
    assert (len(result.rows), result.warnings, result.statistics["deepJobs"]) == (4, [], 0)


def test_variables_that_propagation_fixes_end_the_jobs():
    network = queens(8)
    extra = [network.integer(range(3)) for _ in range(3)]
    network.post("int_lin_eq", [1, 2, 4], extra, 14)
    result = solve(annotated(network, variables=extra), presolve=False, **SHORT)
    assert (len(result.rows), len(result.trace)) == (92, 2)
    assert result.warnings == ["deep search used no forest: the solve ended before the first fit"]


@pytest.mark.parametrize("seed", seeds(6))
def test_wide_and_negative_domains(seed):
    rng, network = random.Random(seed), Network()
    starts = [rng.choice([-1, 1]) * rng.choice([0, 2**25, 2**40]) for _ in range(3)]
    xs = [network.integer(IntSet.between(start, start + 300)) for start in starts]
    weights, total = (
        [rng.randint(20, 90) * rng.choice([-1, 1]) for _ in xs[:2]],
        rng.randint(0, 300),
    )
    network.post(
        "int_lin_eq", [*weights, 97], xs, sum(map(mul, [*weights, 97], starts)) + 97 * total
    )
    network.show(xs)
    plain = solve(network.flatzinc())
    deep = solve(
        annotated(network), nogoods=NOGOODS[seed % 3], seed=seed, **SHORT | {"deep_job": "400"}
    )
    assert plain.rows
    assert (sorted(deep.rows), deep.is_exhausted) == (sorted(plain.rows), True)


def test_without_samples_the_shallow_heuristic_decides():
    network = queens(8)
    rows = network.output_operands()
    network.annotations = [
        f"seq_search([int_search({literal(rows)}, input_order, indomain_min, complete),"
        f'heuristic_search({literal(rows)}, "max_regret")])'
    ]
    result = solve(network.flatzinc(), **SHORT)
    assert result.warnings == ["probing gave no samples: using plain max_regret instead"]
    assert (len(result.rows), result.statistics["deepSamples"]) == (92, 0)


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        (['"largest"'], "unknown base heuristic 'largest': choose from smallest"),
        (["smallest"], "as a string"),
        (['"smallest"', "0"], "at least 1"),
        (['"smallest"', "2.5"], "at least 1"),
        (['"smallest"', "2", "3"], "wrong number of arguments"),
    ],
)
def test_bad_annotations(arguments, complaint):
    with pytest.raises(InputError, match=complaint):
        solve(annotated(queens(4), *arguments))


def test_jobs_fill_the_time_limit_and_leave_three_quarters_to_search(monkeypatch):
    clock = [0]
    monkeypatch.setattr(schedule, "monotonic", lambda: clock[0])
    lengths = []
    for job in islice(schedule.jobs(plan_of(deep="smallest", deep_labels="both").deep, 32), 5):
        assert job.probe.size + job.fit_seconds <= job.whole.size / 4
        lengths.append(job.whole.size)
        clock[0] += job.whole.size
    assert lengths == [2, 3, 4.5, 6.75, 15.75]


def test_a_given_job_grows_only_without_a_time_limit():
    def lengths(deadline):
        plan = plan_of(deep="smallest", deep_job="2s").deep
        return [job.whole for job in islice(schedule.jobs(plan, deadline), 2)]

    assert lengths(monotonic() + 60) == [Budget(2, "seconds")] * 2
    assert lengths(None) == [Budget(2, "seconds"), Budget(3, "seconds")]


def test_a_stop_ends_a_fit():
    stop, lines = StopFlag(), []

    def log(line):
        lines.append(line)
        if "probed" in line:
            threading.Timer(0.2, stop.request).start()

    settings = {"deep_probe": "20000", "deep_trees": 10_000, "nogoods": "none"}
    solver = solver_of(pigeons(13), Context(stop, id, log), **settings)
    assert list(solver.solutions()) == []
    assert not any("fitted 10000" in line for line in lines)
    assert not solver.is_exhausted


def test_a_signal_during_a_fit_ends_the_process_in_good_order(tmp_path):
    (tmp_path / "m.fzn").write_text(pigeons(13))
    flags = ["-v", "-s", "--deep-trees", "10000", "--nogoods", "none"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([*SOLVER_COMMAND, *flags, tmp_path / "m.fzn"], **pipes) as process:
        assert any("probed" in line for line in process.stderr)
        process.send_signal(signal.SIGTERM)
        output, errors = process.communicate(timeout=30)
    assert (process.returncode, output.splitlines()[0]) == (0, UNKNOWN)
    assert "deepJobs=1" in output
    assert "Traceback" not in errors


def test_the_scheduling_example(minizinc, tmp_path):
    model, trace = [MODELS / "job_shop.mzn", MODELS / "job_shop.dzn"], tmp_path / "trace"
    run = minizinc(*model, "-s", "-v", "--deep-job", "3000", "--trace", trace)
    plain = minizinc(*model, "--heuristic", "vsids")
    assert run.status == plain.status == COMPLETE
    assert f"makespan = {run.statistics['objective']};" in plain.stdout
    names = "Jobs Samples Predictions Depth ProbeTime FitTime R2 Spearman"
    assert {f"deep{name}" for name in names.split()} <= run.statistics.keys()
    assert all(f"deep job 1: {word}" in run.stderr for word in ("probed", "fitted", "searching"))
    assert any("fits" in json.loads(line) for line in trace.read_text().splitlines())


def test_a_model_that_repeats_the_declaration_runs_under_gecode_too(minizinc):
    data = "products = 5; ordered = [{1, 2}, {2, 3}, {3, 4, 5}, {1, 5}, {2, 4}];"
    # Gecode 6.2's own library does not compile with newer versions of MiniZinc.
    for solver, library in (("fzn-solver", []), ("gecode", ["-G", "std"])):
        run = minizinc(MODELS / "open_stacks.mzn", "-D", data, *library, solver=solver)
        assert (run.values("stacks"), run.status) == ([4], COMPLETE)


def test_every_form_is_visible_without_an_include(minizinc):
    model = """
        array[1..2, 0..1] of var 1..2: x; array[1..2] of var bool: b; array[1..1] of var 1..3: y;
        solve :: seq_search([
            heuristic_search(x), heuristic_search(b, "occurrence"), heuristic_search([]),
            heuristic_search(y, "dom_w_deg", 3)
        ]) satisfy;
    """
    run = minizinc(model, "-a", "-s")
    assert (len(run.solutions), run.status, run.statistics["deepJobs"]) == (192, COMPLETE, 1)
    assert "used no forest" in run.stderr
    assert len(run.stderr.split("warning")) == 2
