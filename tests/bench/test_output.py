import base64
import os
import re
import shutil
import subprocess
from dataclasses import replace
from html.parser import HTMLParser
from xml.etree import ElementTree

import matplotlib.image
import pytest

from fzn_solver.bench.analysis.duels import duels
from fzn_solver.bench.analysis.standings import standings
from fzn_solver.bench.inputs.gecode import FREE_SEARCH_NOTE, REPAIR_NOTE
from fzn_solver.bench.output.report import write_report
from fzn_solver.bench.output.results_csv import write_csv
from fzn_solver.bench.output.tables import duel_facts
from fzn_solver.bench.output.terminal import print_summary
from tests.bench.support import grid_of, read_results, run

MARKUP = "<script>alert(1)</script><img src=x>"
FORMULA = "=1+1"
LABEL = "_$x^$ <b>&[/red]"


@pytest.fixture
def grid():
    runs = [
        run(label, "optimal", -3, seconds, name=name)
        for name in (MARKUP, FORMULA, "café\x1b[2J")
        for label, seconds in ((LABEL, 1.5), ("gecode", 6))
    ]
    grid = grid_of(runs, family=lambda name: name)
    ours, gecode = grid.competitors
    return replace(grid, competitors=[ours, replace(gecode, notes=(REPAIR_NOTE, FREE_SEARCH_NOTE))])


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.texts = [], []
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        self.tags.append((tag, dict(attrs)))

    def handle_data(self, data):
        self.texts.append(data)


def open_in_chromium(page, screenshot):
    browser = shutil.which("chromium") or shutil.which("chromium-browser")
    if browser is None:
        pytest.skip("Chromium is not installed")
    flags = (
        "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
        "--disable-component-update --disable-sync --window-size=1200,1200 --dump-dom"
    )
    command = [browser, *flags.split(), f"--user-data-dir={page.parent / 'profile'}"]
    if os.geteuid() == 0:
        command.append("--no-sandbox")
    command += [f"--screenshot={screenshot}", page.as_uri()]
    return subprocess.run(command, capture_output=True, text=True, check=True, timeout=90).stdout


def test_the_report_in_a_browser(grid, tmp_path):
    write_report(tmp_path, grid, standings(grid), duels(grid))
    page = Page(open_in_chromium(tmp_path / "report.html", tmp_path / "page.png"))

    assert {MARKUP, LABEL, "virtual best", "85.7%", REPAIR_NOTE, FREE_SEARCH_NOTE} <= set(
        page.texts
    )
    assert not {"script", "link", "iframe"} & {tag for tag, _ in page.tags}
    sources = [attributes["src"] for _, attributes in page.tags if "src" in attributes]
    # The cactus, the heat map, one scatter plot, the key and three objectives.
    assert len(sources) == 7
    plots = [
        base64.b64decode(re.fullmatch("data:image/svg.xml;base64,(.*)", s)[1]) for s in sources
    ]
    assert plots[0] == (tmp_path / "cactus.svg").read_bytes()
    texts = [set(ElementTree.fromstring(plot).itertext()) for plot in plots]
    assert f"{LABEL}: 3 closed" in texts[0]
    assert {"3 : 0", "0 : 3"} <= texts[1]
    # Only the cactus plot has the second solver's orange.
    pixels = matplotlib.image.imread(tmp_path / "page.png")[:, :, :3] * 255
    assert (abs(pixels - (0xD5, 0x5E, 0x00)).max(axis=2) < 12).sum() > 100


def test_a_report_on_one_solver_that_solved_nothing(tmp_path):
    grid = grid_of([run("alone", "unknown", seconds=10)])
    write_report(tmp_path, grid, standings(grid), duels(grid))
    assert "alone: 0 closed" in (tmp_path / "cactus.svg").read_text()


def test_what_a_forest_learnt_is_shown_as_text(tmp_path):
    learnt = {"deepVariables": "<b>x[1]", "deepFeatures": "degree:0.50", "deepGain": 7}
    grid = grid_of([replace(run("deep", "sat", 3), statistics=learnt), run("plain", "sat", 3)])
    write_report(tmp_path, grid, standings(grid), duels(grid))
    table = (tmp_path / "report.html").read_text().split('id="learnt"')[1].split("</table>")[0]
    assert all(text in table for text in ("&lt;b&gt;x[1]", "degree:0.50", ">7<"))
    assert "plain" not in table


def test_names_stay_text_in_a_spreadsheet_and_numbers_stay_numbers(grid, tmp_path):
    competitors = {competitor.label: competitor for competitor in grid.competitors}
    write_csv(tmp_path / "results.csv", grid.rows.values(), competitors, grid.settings)
    rows = read_results(tmp_path)
    assert {row["instance"] for row in rows} == {MARKUP, f"'{FORMULA}", "café\x1b[2J"}
    assert {row["objective"] for row in rows} == {"-3"}


def test_names_stay_text_in_the_terminal(grid, capsys):
    print_summary(grid, standings(grid), duels(grid))
    summary = capsys.readouterr().out
    assert f"{LABEL} against gecode" in summary
    assert "0.25 on café\\x1b[2J" in summary


def test_a_difference_that_rounds_to_zero_has_no_minus_sign():
    # One run in 25 that only b closes, and a PAR2 that is a millisecond lower for a.
    runs = [run("a", "unknown", seconds=10), run("b", "optimal", 1, 9.9)]
    for seed in range(2, 26):
        runs += [run("a", "optimal", 1, 1.0, seed=seed), run("b", "optimal", 1, 1.422, seed=seed)]
    grid = grid_of(runs)
    facts = dict(duel_facts(*duels(grid)))
    assert facts["Closed, difference"] == "+0.0"
    assert facts["PAR2, difference (s)"] == "+0.00"
