import re
import shutil
import subprocess
from dataclasses import replace

import pytest
from markdown_it import MarkdownIt

from fzn_solver.bench.analysis.duels import duels
from fzn_solver.bench.analysis.standings import standings
from fzn_solver.bench.output.export import write_exports
from fzn_solver.bench.output.instance_table import instance_table
from fzn_solver.bench.records import Verdict
from tests.bench.support import grid_of, run
from tests.bench.test_output import Page

NAMES = [
    r"[1] \input{x} 50% $a_b^c$ #1 ~ & --flag",
    "*a* | `b` <i>c</i> [d](e) ~~f~~ &amp; \\",
    "1. café ,,'' \"g\"",
]
DOCUMENT = r"""\documentclass{article}\usepackage[T1]{fontenc}\usepackage{array,booktabs,longtable}
\begin{document}\input{tables}\end{document}"""


def with_bound(each, bound):
    return replace(each, statistics={"objectiveBound": bound})


def test_instances_by_solver():
    runs = [run("a", "optimal", -5, 2.5), with_bound(run("b", "sat", -4), -9), run("c", "sat", -5)]
    runs += [run(label, "unknown", name="j", goal="sat") for label in "ab"]
    table = instance_table(grid_of([*runs, run("c", "unsat", name="j", goal="sat")]))
    assert [row[3:] for row in table.rows] == [
        ["-5*", "-5", "2.50", "-4", "-9", "", "-5", "", ""],
        ["\N{EN DASH}", "", "", "\N{EN DASH}", "", "", "unsat", "", "1.00"],
    ]
    assert table.groups == [("", 3), ("a", 3), ("b", 3), ("c", 3)]


def test_the_best_answers_are_bold_and_a_wrong_one_is_not():
    grid = grid_of(
        [run(label, "sat", value) for label, value in zip("abcd", (5, 6, 5, 1), strict=True)]
    )
    rows = {key: replace(row, goal=row.run.goal) for key, row in grid.rows.items()}
    rows["i", "d", 1] = replace(rows["i", "d", 1], solution_check=Verdict.WRONG)
    table = instance_table(replace(grid, rows=rows))
    assert (table.bold, table.rows[0][12]) == ({(0, 3), (0, 9)}, "wrong")


@pytest.mark.parametrize(("values", "shown"), [((9, 1, 5), "5"), ((1, 9), "9")])
def test_seeds_show_their_median(values, shown):
    grid = grid_of([run("a", "sat", value, seed=seed) for seed, value in enumerate(values, 1)])
    assert instance_table(grid).rows[0][3] == shown


@pytest.fixture
def exported(tmp_path):
    grid = grid_of([run(label, "optimal", -3, name=name) for name in NAMES for label in NAMES])
    competitors = [replace(each, notes=(each.label,)) for each in grid.competitors]
    grid = replace(grid, competitors=competitors)
    write_exports(tmp_path, grid, standings(grid), duels(grid))
    return tmp_path


def test_names_stay_text_in_markdown(exported):
    reader = MarkdownIt().enable(["table", "strikethrough"])
    html = reader.render((exported / "tables.md").read_text("utf-8"))
    tags = "h2 p table thead tbody tr th td strong ul li"
    assert {tag for tag, _ in Page(html).tags} == set(tags.split())
    for section in html.split("<h2>")[1:]:
        assert set(NAMES) <= set(Page(section).texts), section
    assert html.count("<strong>-3*</strong>") == 9


def test_names_stay_text_in_latex(exported):
    text = (exported / "tables.tex").read_text("utf-8")
    assert (
        r"\item {[}1{]} \textbackslash{}input\{x\} 50\% \$a\_b\textasciicircum{}c\$ \#1 "
        r"\textasciitilde{} \& -{}-flag"
    ) in text
    assert text.count(r"\textbf{$-$3{*}}") == 9
    # The three solvers' instances take two tables, and every row fills its table.
    tables = re.findall(r"\\begin\{longtable\}.*?\\endhead\n(.*?)\n\\bottomrule", text, re.DOTALL)
    widths = [{len(re.findall(r"(?<!\\)&", row)) + 1 for row in t.split("\n")} for t in tables]
    assert widths == [{8}, {3}, {6}, {9}, {6}, {5}]


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="LaTeX is not installed")
def test_latex_compiles(exported):
    (exported / "paper.tex").write_text(DOCUMENT)
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "paper"]
    done = subprocess.run(command, cwd=exported, capture_output=True, timeout=300)
    assert done.returncode == 0, done.stdout.decode(errors="replace")
