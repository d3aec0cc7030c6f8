import re

from fzn_solver.bench.inputs import configurations, gecode
from fzn_solver.bench.inputs.configurations import Configuration
from fzn_solver.bench.inputs.our_annotations import with_our_annotations
from fzn_solver.bench.inputs.toolchain import ask_minizinc
from tests.bench.support import write
from tests.support.commands import ROOT

VARIABLES = "array[1..2, 1..2] of var 1..3: x; array[1..2] of var bool: b; var 1..3: random;"
#: Each with the variable choice that Gecode gets.
SEARCHES = {
    'adaptive_search(x, "dom")': "first_fail",
    'perturbed_search(b, "chs", "moss")': "dom_w_deg",
    'bandit_search(x, "ast", "chs,dom")': "dom_w_deg",
    "heuristic_search(x)": "smallest",
    'heuristic_search(x, "max_regret")': "max_regret",
    'heuristic_search(x, "anti_first_fail", 3)': "anti_first_fail",
    "int_search([random], dom_wdeg, indomain_min)": "dom_w_deg",
    "int_search([random], random_order, indomain_min)": "random_order",
}
MODEL = f"{VARIABLES} solve :: seq_search([{', '.join(SEARCHES)}]) maximize sum(x) + random;"


def test_each_annotation_becomes_a_search_that_gecode_knows(tmp_path):
    library = (ROOT / "mznlib" / "fzn_solver_annotations.mzn").read_text("utf-8")
    assert all(name in MODEL for name in re.findall(r"^annotation (\w+)", library, re.MULTILINE))
    fair, _ = gecode.make_fair(configurations.from_registry("gecode"), tmp_path / "library")
    solver = with_our_annotations(fair, tmp_path / "library").selector(tmp_path)
    model = write(tmp_path / "m.mzn", MODEL)
    flat = ask_minizinc("--solver", solver, "-c", "--output-fzn-to-stdout", model)
    assert re.findall(r"(\w+),indomain_min", flat.stdout) == list(SEARCHES.values()), flat.stderr


def test_a_race_needs_no_edit(bench, tmp_path):
    repeated = "annotation heuristic_search(array[int] of var int: x);"
    models = [write(tmp_path / "a.mzn", MODEL), write(tmp_path / "b.mzn", repeated + MODEL)]
    rows = bench(*models, "--time-limit", "30s", solvers=["gecode", "fzn-solver"]).rows
    assert [(row["objective"], row["closed"]) for row in rows] == [("15", "1")] * 4


def test_a_current_library_is_copied_and_not_changed(tmp_path):
    packaged = write(tmp_path / "packaged/deep/fzn_x.mzn", "% kept").parents[1]
    current = Configuration({"version": "6.3.0"}, ("/bin/fzn-gecode",), packaged)
    copied = with_our_annotations(current, tmp_path / "copy")
    assert [file.name for file in copied.library_files()] == [
        "fzn_x.mzn",
        "solver_redefinitions.mzn",
    ]
    assert len(current.library_files()) == 1
