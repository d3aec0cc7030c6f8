"""End to end, through the real MiniZinc driver and our library."""

import json
import random
import re

import pytest

from tests.support.commands import COMPLETE, ROOT, UNSATISFIABLE
from tests.support.seeds import seeds

MODELS = ROOT / "models"


@pytest.fixture
def flatten(minizinc):
    return lambda model: minizinc(model, "-c", "--output-fzn-to-stdout", "--no-output-ozn").stdout


def test_queens_example(minizinc):
    run = minizinc(MODELS / "queens.mzn", MODELS / "queens.dzn")
    assert (run.stdout.count("Q"), run.stdout.count(".")) == (12, 132)
    run = minizinc(MODELS / "queens.mzn", "-a", "-D", "n=8")
    assert (len(run.solutions), run.status) == (92, COMPLETE)


@pytest.mark.parametrize("flags", [[], ["-f"]])
@pytest.mark.parametrize(
    ("name", "last_line"), [("project", "makespan = 37;"), ("tour", "total = 324;")]
)
def test_optimisation_examples(minizinc, name, last_line, flags):
    run = minizinc(MODELS / f"{name}.mzn", MODELS / f"{name}.dzn", *flags)
    assert run.stdout.endswith(f"{last_line}\n----------\n==========\n")
    assert len(run.solutions) == 1


@pytest.mark.parametrize(
    ("constraint", "native"),
    [
        ("b <-> (x = 1 \\/ not c)", "bool_clause_reif"),
        ("max([x, y, 2 * b]) = 2", "array_int_maximum"),
        ("min([x, y, 2 * b]) = 1", "array_int_minimum"),
        ("pow(x, 3) < y", "int_pow"),
        ("array1d(-1..1, [y, 2, 1])[x] = 2", "fzn_solver_element"),
        ("array1d(0..1, [b, c])[x]", "fzn_solver_bool_element"),
        ("array2d(0..1, -1..1, [4, 5, 6, 7, 1, 2])[x, y] > 4", "fzn_solver_element2d"),
        ("array2d(0..1, -1..0, [x, 1, y, 0])[x, y] = 0 \\/ b", "fzn_solver_element2d"),
        ("array2d(2..3, 0..1, [b, c, true, false])[x, y]", "fzn_solver_bool_element2d"),
    ],
)
def test_native_builtin(flatten, assert_matches_decomposition, constraint, native):
    model = f"var -2..3: x; var -2..3: y; var bool: b; var bool: c; constraint {constraint};"
    assert f"constraint {native}(" in flatten(model)
    assert assert_matches_decomposition(model) > 0


@pytest.mark.parametrize("condition", ["x[i] = 1", "x[i] <= i - 2", "x[i] in {0, 2}"])
def test_a_count_under_negation_is_not_half_reified(assert_matches_decomposition, condition):
    model = f"""
        array[1..3] of var 0..2: x; var bool: b;
        constraint (sum(i in 1..3)({condition}) >= 2) -> b;
    """
    assert 0 < assert_matches_decomposition(model) < 2 * 3**3


def random_formula(rng, depth, earlier):
    """Subformulas recur in other polarities, which is where half reification can go wrong."""
    if earlier and rng.random() < 0.2:
        return rng.choice(earlier)
    if depth == 0:
        x, y, z = rng.sample("xyz", 3)
        k = rng.randint(-1, 2)
        relation = rng.choice(["=", "!=", "<", "<="])
        atoms = [f"{x} {relation} {y}", f"{x} {relation} {k}", f"{x} + 2 * {y} {relation} {z}"]
        atoms += ["b", f"{x} in {{-1, 1}}", f"{x} in s", f"[{y}, 1][{x}] {relation} {k}"]
        formula = rng.choice(atoms)
    else:
        p, q, r = (random_formula(rng, rng.randrange(depth), earlier) for _ in range(3))
        forms = [f"{p} /\\ {q}", f"{p} \\/ {q} \\/ {r}", f"{p} -> {q}", f"not {p}"] * 2
        forms += [f"{p} <-> {q}", f"abs({p} + {q} - {r}) = 1", f"if {p} then {q} else {r} endif"]
        formula = rng.choice(forms)
    earlier.append(f"({formula})")
    return earlier[-1]


@pytest.mark.parametrize("seed", seeds(8))
def test_nested_formulas(assert_matches_decomposition, seed):
    rng = random.Random(seed)
    earlier = []
    model = "var -1..2: x; var -1..2: y; var -1..2: z; var bool: b; var set of 0..1: s;\n"
    for _ in range(3):
        first, second = (random_formula(rng, 3, earlier) for _ in range(2))
        model += f"constraint {first} \\/ {second};\n"
    assert_matches_decomposition(model)


@pytest.mark.parametrize(
    "model",
    [
        "var set of 1..4: s; var set of 2..5: t;"
        "constraint card(s intersect t) = 1 /\\ s union t = 1..5;",
        "var set of 1..3: s; var 0..4: x; constraint x in s \\/ x in {0, 4} \\/ card(s) = 3;",
        "array[0..1] of var set of 1..2: s; var -1..2: i; constraint s[i] = {2};",
        "array[0..1, 2..3] of var set of 1..1: s; var 0..2: i; var 1..3: j;"
        "constraint card(s[i, j]) = 1;",
        "enum Colour = {red, green, blue}; array[Colour] of var Colour: paint; var Colour: c;"
        "constraint paint[c] > c /\\ paint[paint[red]] != green;",
        "var opt 1..3: x; var opt 1..3: y; constraint absent(x) \\/ x + y = 3;",
        "array[1..3] of var opt 0..2: s; constraint disjunctive(s, [1, 2, 1]);",
        "array[1..4] of var 1..4: x; constraint all_different(x) /\\ lex_less(x, reverse(x));",
        "array[1..3] of var 0..3: x; constraint table(x, [|0, 1, 2|3, 3, 1|0, 2, 9|]);",
        "array[1..5] of var 1..2: x; constraint regular(x, 2, 2, [|1, 2|1, 0|], 1, 1..2);",
        "array[1..4] of var 1..3: x; constraint global_cardinality(x, [1, 2], [2, 1]);",
        "array[1..4] of var 0..3: s; constraint cumulative(s, [2, 1, 3, 2], [2, 1, 1, 2], 3);",
        "array[1..3] of var 1..3: x; var bool: b; constraint b <-> all_different(x);",
    ],
    ids=[
        *("set-algebra", "set-membership", "set-element", "set-element2d", "enums"),
        *("optional", "optional-tasks", "lex", "table", "regular", "cardinality", "cumulative"),
        "reified-global",
    ],
)
def test_language_feature(assert_matches_decomposition, model):
    assert assert_matches_decomposition(f'include "globals.mzn"; {model}') > 0


def test_set_search(minizinc):
    model = """
        var set of 1..4: s; constraint card(s) = 2;
        solve :: set_search([s], input_order, indomain_min, complete)
            maximize sum(i in 1..4)(i * (i in s));
    """
    run = minizinc(model)
    assert (run.values("s"), run.status) == (["3..4"], COMPLETE)


def test_arrays_keep_their_index_sets(minizinc):
    model = """
        array[0..1, -1..0] of var 0..9: m; array[1..0] of var bool: none;
        constraint forall(i in 0..1, j in -1..0)(m[i, j] = 3 * i - j);
        output ["corner = \\(m[1, -1]); none = \\(none);"];
    """
    assert minizinc(model).solutions == [{"corner": 4, "none": []}]


def test_unsatisfiable(minizinc):
    model = "array[1..4] of var 1..3: x; constraint forall(i, j in 1..4 where i < j)(x[i] != x[j]);"
    assert minizinc(model).status == UNSATISFIABLE


@pytest.mark.parametrize(("flags", "values"), [([], [4]), (["-a"], [1, 2, 3, 4])])
def test_intermediate_solutions(minizinc, flags, values):
    model = "var 1..4: x; solve :: int_search([x], input_order, indomain_min) maximize x;"
    run = minizinc(model, *flags)
    assert (run.values("x"), run.status) == (values, COMPLETE)


def test_flags_reach_the_solver(minizinc):
    flags = ["-D", "n=8", "-n", "5", "-s", "-r", "3", "--nogoods", "none", "--no-presolve"]
    run = minizinc(MODELS / "queens.mzn", *flags)
    assert (len(run.solutions), run.status) == (5, None)
    assert run.statistics["nogoods"] == 0 < run.statistics["failures"]


def test_statistics_in_the_json_stream(minizinc):
    run = minizinc(MODELS / "tour.mzn", MODELS / "tour.dzn", "--json-stream", "-s")
    messages = [json.loads(line) for line in run.stdout.splitlines() if line]
    statistics = {}
    for message in messages:
        statistics.update(message.get("statistics", {}))
    assert [m["status"] for m in messages if m["type"] == "status"] == ["OPTIMAL_SOLUTION"]
    for name in ("nodes", "failures", "restarts", "variables", "propagators", "peakDepth"):
        assert isinstance(statistics[name], int), name
    assert statistics["objective"] == 324
    assert min(statistics["initTime"], statistics["solveTime"]) >= 0


@pytest.mark.parametrize(
    ("name", "arm", "last_line"),
    [
        ("latin_square", None, "----------"),
        ("costas", "random", "----------"),
        ("colouring", "cacd", "=========="),
    ],
)
def test_adaptive_examples(minizinc, name, arm, last_line):
    run = minizinc(MODELS / f"{name}.mzn", "-s")
    assert len(run.solutions) == 1
    assert last_line in run.stdout.splitlines()
    assert "warning" not in run.stderr.lower()
    if arm:
        assert run.statistics[f"arm_{arm}_runs"] > 0


def test_adaptive_annotations_take_any_array_and_go_in_sequences(minizinc, tmp_path):
    text = """
        array[1..2, 0..1] of var 1..2: x; array[1..2] of var bool: b; var 1..3: y;
        solve :: seq_search([
          int_search([y], input_order, indomain_max),
          adaptive_search(x, "dom"), perturbed_search(b, "chs", "moss"),
          bandit_search(x, "ast", "lex,cacd")
        ]) satisfy;
    """
    run = minizinc(text, "-a", "--trace", tmp_path / "trace")
    assert run.values("y") == [3] * 64 + [2] * 64 + [1] * 64
    assert json.loads((tmp_path / "trace").read_text().splitlines()[0])["arm"] == "dom+chs+lex"


def test_search_flags_pass_through_minizinc(minizinc):
    flags = ["--bandit", "epsilon_greedy", "--pool", "chs,model", "--epsilon", "1.0"]
    flags += ["--restart", "luby", "--restart-scale", "3", "--chs-no-reset", "--chs-delta", "1e-3"]
    run = minizinc(MODELS / "queens.mzn", "-a", "-s", "-D", "n=8", *flags)
    assert len(run.solutions) == 92
    assert run.statistics["arm_model_runs"] > 5
    refused = minizinc(MODELS / "queens.mzn", "-D", "n=8", "--heuristic", "abs", check=False)
    assert refused.returncode
    assert "dom_wdeg" in refused.stderr


@pytest.mark.parametrize("level", ["-O0", "-O2"])
def test_our_annotations_need_no_include_at_any_level(minizinc, level):
    text = """
        array[1..2, 1..2] of var 1..2: x;
        solve :: seq_search([
          adaptive_search(x, "dom"), perturbed_search(x, "chs", "moss"), heuristic_search(x),
          bandit_search(x, "ast", "lex"), int_search(array1d(x), random_order, indomain_min)
        ]) satisfy;
    """
    run = minizinc(text, level, "-c", "--output-fzn-to-stdout", "--no-output-ozn")
    assert run.stdout.split("solve ::")[1].count("_search(") == 6
    assert "random_order" in run.stdout
    assert not run.stderr


def test_every_documented_annotation_is_declared(minizinc):
    table = (ROOT / "docs" / "options.md").read_text("utf-8").split("## Flags")[0]
    rows = re.findall(r"^\| (?:Variable choices|Value choices|On a constraint) \|.*", table, re.M)
    names = re.findall(r"`(\w+)`", " ".join(rows))
    assert len(names) > 25
    assert minizinc(f"array[int] of ann: names = [{', '.join(names)}];").solutions == [{}]


@pytest.mark.parametrize(("flags", "count"), [("-n 1", 1), ("-a -n 2", 2), ("-a -n 1", 5)])
def test_the_driver_drops_a_limit_of_one_solution(minizinc, flags, count):
    assert len(minizinc("var 1..5: x;", *flags.split()).solutions) == count


def test_only_the_solver_takes_a_value_after_an_equals_sign(minizinc, run_fzn):
    refused = minizinc("var 1..5: x;", "--nogoods=none", check=False)
    assert refused.returncode
    assert "--nogoods=none" in refused.stderr
    run = run_fzn("var 1..5: x :: output_var; solve satisfy;", "-a", "--num-solutions=1")
    assert len(run.solutions) == 1
