import json

import pytest

from fzn_solver.bench.analysis.curves import learning_curves, stream_orders
from tests.bench.support import grid_of, instance, lines_of, run, write

QUEENS = """
int: n; array[1..n] of var 1..n: q;
constraint forall(i, j in 1..n where i < j)(q[i] != q[j] /\\ abs(q[i] - q[j]) != j - i);
"""
LEARNERS = [
    "learner=fzn-solver --continuous --as-published",
    "frozen=fzn-solver --continuous --as-published",
    "plain=fzn-solver",
]


def test_orders_are_seeded_and_a_chain_keeps_its_families_apart():
    instances = [instance(f"{family}{n}", family) for family in "ba" for n in range(9)]
    first, again, second = (stream_orders(instances, "families", seed) for seed in (1, 1, 2))
    assert first == again != second
    assert stream_orders(instances, "chain", 1) == {"b, then a": first["b"] + first["a"]}


def test_a_curve_counts_in_the_streams_order():
    runs = [run("s", "optimal" if name == "c" else "unknown", 1, name=name) for name in "abcde"]
    grid = grid_of(runs)
    place = [each.name for each in stream_orders(grid.instances, "families", 1)["family"]].index(
        "c"
    )
    assert learning_curves(grid, "families") == {"family": {"s": [0] * place + [1] * (5 - place)}}


def test_each_instance_is_solved_before_it_is_learnt_from(bench, tmp_path):
    paths = []
    for family, sizes in (("small", (5, 6)), ("large", (7, 8))):
        paths.append(write(tmp_path / family / "m.mzn", QUEENS))
        paths += [write(tmp_path / family / f"{size}.dzn", f"n = {size};") for size in sizes]
    options = ["--stream", "chain", "--freeze", "frozen", "--no-check", "--jobs", "2"]
    result = bench(*paths, *options, solvers=LEARNERS)
    assert result.code == 0, result.stderr
    journal = lines_of(result.out / "journal.jsonl")
    runs = [entry for entry in map(json.loads, journal) if entry["kind"] == "run"]
    seen = {
        label: [r["statistics"].get("continuousExamples") for r in runs if r["key"][1] == label]
        for label in ("learner", "frozen", "plain")
    }
    assert seen == {"learner": [0, 5, 10, 15], "frozen": [0, 5, 10, 10], "plain": [None] * 4}
    assert "small, then large" in (result.out / "learning.svg").read_text()
    assert "cactus.svg and learning.svg in" in result.stdout
    assert 'id="learning"' in (result.out / "report.html").read_text()

    assert bench(*paths, *options, solvers=LEARNERS).code == 0
    assert [line for line in lines_of(result.out / "journal.jsonl") if '"run"' in line] == [
        line for line in journal if '"run"' in line
    ]
    changed = bench(*paths, "--stream", "families", solvers=LEARNERS)
    assert (changed.code, "another stream" in changed.stderr) == (2, True)


def test_only_the_solvers_that_remember_get_the_warm_up(bench, tmp_path):
    paths = [write(tmp_path / "q" / "m.mzn", QUEENS)]
    paths += [write(tmp_path / "q" / f"{size}.dzn", f"n = {size};") for size in (7, 4, 6)]
    solvers = ["all=fzn-solver --continuous", "empty=fzn-solver --continuous --recall none"]
    options = ["--stream", "listed", "--warm-up", "1", "--no-check", "--learn-budget", "200ms"]
    result = bench(*paths, *options, solvers=[*solvers, "free=fzn-solver -f"])
    assert result.code == 0, result.stderr
    seen = {}
    for entry in map(json.loads, lines_of(result.out / "journal.jsonl")):
        if entry["kind"] == "run":
            name, label, _ = entry["key"]
            examples = entry["statistics"].get("continuousExamples")
            seen.setdefault(label, []).append((name[-5], bool(examples)))
    controls = [("4", False), ("6", False)]
    assert seen == {
        "all": [("7", False), ("4", True), ("6", True)],
        "empty": controls,
        "free": controls,
    }
    assert "7.dzn" not in (result.out / "report.html").read_text()


@pytest.mark.parametrize(
    ("options", "solver", "complaint"),
    [
        ("--stream chain", "fzn-solver", "needs a solver that learns"),
        ("--stream chain", "fzn-solver --continuous --store x", "cannot have --store"),
        ("--stream chain --freeze b", "a=fzn-solver --continuous", "labelled 'b'"),
        ("--stream families --freeze a", "a=fzn-solver --continuous", "needs --stream chain"),
        ("--warm-up 1", "fzn-solver", "needs --stream"),
        ("--stream listed --warm-up 9", "fzn-solver --continuous", "leaves nothing"),
        ("--learn-budget 1s", "fzn-solver", "needs --stream"),
    ],
)
def test_senseless_streams(bench, tiny, options, solver, complaint):
    result = bench(*tiny, *options.split(), solvers=[solver])
    assert (result.code, complaint in result.stderr) == (2, True)
