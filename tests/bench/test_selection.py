import pytest

from fzn_solver.bench.inputs.solver_lists import read_solver_list
from fzn_solver.cli.options import parse_arguments
from tests.bench.support import BEST, MODEL, POOR, fake_solver, write
from tests.support.commands import ROOT


@pytest.fixture
def listing(tmp_path):
    rows = {"a/same": "Develop", "b/same": "confirm", "c": "develop"}
    write(tmp_path / "seven.dzn", "need = 7;")
    for family in rows:
        write(tmp_path / family / "m.mzn", MODEL)
    lines = [f"{family}/m.mzn,seven.dzn,{half}" for family, half in rows.items()]
    return write(tmp_path / "list.csv", "\n".join(["model,data,half", *lines]))


def test_halves_and_families(bench, listing, tmp_path):
    solvers = [fake_solver(tmp_path, "good", BEST), fake_solver(tmp_path, "poor", POOR)]
    first = bench(listing, "--no-check", "--half", "develop", "--family", "a/same", solvers=solvers)
    assert {(row["family"], row["half"]) for row in first.rows} == {("a/same", "develop")}
    assert "The half" not in first.stdout

    whole = bench(listing, "--no-check", solvers=solvers)
    assert "Running 3/6" in whole.stderr.splitlines()[0]
    assert " ".join(whole.stdout.split()).count("Gap, difference -19.05%") == 3
    page = (whole.out / "report.html").read_text()
    for title in ("develop: 2 instances", "confirm: 1 instance"):
        assert title in whole.stdout
        assert title in page


def test_a_file_of_solvers(bench, tiny, tmp_path):
    (tmp_path / "my races").mkdir()
    fake_solver(tmp_path / "my races", "fake", BEST)
    text = "# Two settings\r\n\r\nfree=fake.msc -f\r\n  fake.msc -f -O2\r\n"
    (tmp_path / "my races/solvers.txt").write_text(text, "utf-16")
    done = bench(
        *tiny, "--no-check", "--solvers", tmp_path / "my races/solvers.txt", solvers=["gecode"]
    )
    assert {label: row["command"] for label, row in done.by_solver.items()} == {
        "free": "fake -f",
        "fake -f -O2": "fake -f -O2",
        "gecode": "Gecode",
    }


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["list.csv", "--half", "test"], "no row has 'test'; the list has confirm, develop"),
        (["c", "--half", "develop"], "needs a list with a column named 'half'"),
        (["list.csv", "--family", "same"], "no 'same' among a/same, b/same, c"),
        (["c", "--solvers", "gone.txt"], "gone.txt: No such file"),
        (["c", "--solvers", "empty.txt"], "empty.txt lists no solvers"),
        (["c", "--solvers", "bad.txt"], "bad.txt, line 2: "),
    ],
)
def test_refusals(bench, listing, tmp_path, monkeypatch, arguments, message):
    monkeypatch.chdir(tmp_path)
    write(tmp_path / "empty.txt", "# nothing\n")
    write(tmp_path / "bad.txt", "gecode\ngecode -t 5\n")
    done = bench(*arguments)
    assert (done.code, done.out.exists()) == (2, False)
    assert message in done.stderr


@pytest.mark.parametrize("path", sorted(ROOT.glob("scripts/races/*")), ids=lambda path: path.name)
def test_the_races_of_the_manual_have_flags_that_we_take(path):
    specs = read_solver_list(path)
    assert len({spec.label for spec in specs}) == len(specs)
    for spec in specs:
        assert parse_arguments([*spec.flags, "m.fzn"]).paths
