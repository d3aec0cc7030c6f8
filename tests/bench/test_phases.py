from dataclasses import replace

from fzn_solver.bench.analysis.phases import time_split
from tests.bench.support import run


def solve_with(**statistics):
    return replace(run("deep", "sat"), statistics=statistics)


def test_search_is_what_probing_and_fitting_leave():
    runs = [
        solve_with(deepProbeTime=1, deepFitTime=0.5, solveTime=6),
        solve_with(deepProbeTime=0.5, deepFitTime=0, solveTime=2),
        solve_with(deepProbeTime="soon", deepFitTime=0, solveTime=9),
        solve_with(solveTime=9),
    ]
    split = time_split(runs)
    assert (split.runs, split.parts, split.overhead) == (2, (1.5, 0.5, 6), 0.25)
    assert time_split(runs[2:]) is None


def test_the_report_has_a_row_for_each_deep_solver(bench, tiny):
    solvers = ["learner=fzn-solver --deep smallest", "plain=fzn-solver"]
    page = (bench(*tiny, "--no-check", solvers=solvers).out / "report.html").read_text()
    table = page.partition('id="phases"')[2].partition("</table>")[0]
    assert "learner" in table
    assert "plain" not in table
