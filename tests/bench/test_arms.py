import base64
import re
import subprocess
from dataclasses import replace

import pytest

from fzn_solver.bench.analysis.arms import arm_accounts, arm_shares
from fzn_solver.bench.journal import read_journal
from tests.bench.support import BENCH_COMMAND, run
from tests.support.commands import ROOT


def solve_with(**cutoffs):
    statistics = {f"arm_{arm}_cutoffs": text for arm, text in cutoffs.items()}
    return replace(run("bandit", "sat"), statistics={"nodes": 5, **statistics})


def test_each_solve_has_the_same_weight():
    solves = [solve_with(chs="150x300 300x1", dom_wdeg="150x100"), solve_with(dom_wdeg="150x1")]
    assert arm_shares(solves) == {150: {"chs": 0.375, "dom_wdeg": 0.625}, 300: {"chs": 1}}


def test_many_cutoffs_are_grouped():
    solve = solve_with(chs=" ".join(f"{size}x1" for size in range(100, 140)), dom="100x12")
    assert arm_shares([solve]) == {64: pytest.approx({"chs": 0.7, "dom": 0.3}), 128: {"chs": 1}}


def test_other_statistics_give_no_shares():
    assert arm_shares([solve_with(), solve_with(chs="many 3x0")]) == {}


def test_accounts_count_neighbourhoods_once():
    def solve(**arms):
        statistics = {f"arm_{arm}_work": work for arm, (work, _) in arms.items()}
        statistics |= {f"arm_{arm}_solutions": found for arm, (_, found) in arms.items()}
        return replace(run("free", "sat"), statistics=statistics)

    solves = [solve(vsids=(1.0, 1), lns=(3.0, 3), lns_rows=(2.0, 1)), solve(vsids=(9.0, 0))]
    expected = {
        "lns": (0.375, 0.75, None),
        "lns_rows": (0.25, 0.25, None),
        "vsids": (0.625, 0.25, None),
    }
    assert arm_accounts([*solves, solve(), solve(vsids=("much", 1))]) == expected


def test_gain_is_a_share_of_each_solve_that_had_any():
    def solve(**gains):
        statistics = {f"arm_{arm}_gain": gain for arm, gain in gains.items()}
        return replace(
            run("free", "sat"), statistics={"arm_a_work": 1, "arm_b_work": 3} | statistics
        )

    accounts = arm_accounts([solve(a=3000, b=1000), solve(a=1, b=0), solve(a=0, b=0)])
    assert accounts == {"a": (0.25, 0, 0.875), "b": (0.75, 0, 0.125)}


def test_the_report_draws_the_arms_of_a_real_bandit(tmp_path):
    solver = "bandit=fzn-solver --pool impact,frba --ast-m 1 --restart-scale 1"
    model = ROOT / "models" / "costas.mzn"
    command = [*BENCH_COMMAND, model, "--solver", solver, "--no-check", "--out", tmp_path]
    subprocess.run(command, capture_output=True, check=True, timeout=120)
    page = (tmp_path / "report.html").read_text()
    plot = base64.b64decode(re.search('base64,([^"]*)" alt="Share of arms', page)[1]).decode()
    assert ">impact<" in plot
    assert ">frba<" in plot


def test_the_report_shows_who_got_the_work(tmp_path):
    models = ROOT / "models"
    command = [*BENCH_COMMAND, models / "tour.mzn", models / "tour.dzn", "--no-check"]
    command += ["--solver", "free=fzn-solver -f", "--out", tmp_path]
    subprocess.run(command, capture_output=True, check=True, timeout=120)
    section = (tmp_path / "report.html").read_text().split('id="work-by-arm"')[1]
    assert "Arms at each cutoff" not in section
    assert ">vsids<" in section.split("</table>")[0]
    (solve,) = read_journal(tmp_path).runs.values()
    gains = [account.gain for name, account in arm_accounts([solve]).items() if "lns_" not in name]
    assert sum(gains) == pytest.approx(1)
    assert section.count('<span class="gain"') == section.count('<span class="work"') >= len(gains)
