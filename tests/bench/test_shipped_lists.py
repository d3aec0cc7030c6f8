"""The lists in `benchmarks/`, against stand-ins for the clones that they point into."""

import csv
import re

import pytest

from fzn_solver.bench.errors import BenchError
from fzn_solver.bench.inputs.problems import find_problems
from tests.bench.support import BEST, fake_solver, write
from tests.support.commands import ROOT

LISTS = sorted((ROOT / "benchmarks").glob("*.tsv"))


def test_each_list_is_read_whole_and_is_as_the_manual_says(tmp_path):
    sizes, warnings = {}, []
    for listing in LISTS:
        for row in csv.DictReader(listing.read_text("utf-8").splitlines(), delimiter="\t"):
            for name in filter(None, (row["model"], row["data"])):
                assert name.startswith(("mzn-challenge/", "minizinc-benchmarks/"))
                write(tmp_path / name)
        sizes[listing.name] = str(len(find_problems([listing], warnings.append, tmp_path)))
    page = (ROOT / "docs/instances.md").read_text("utf-8")
    assert sizes == dict(re.findall(r"^\| `(\w+\.tsv)` \| (\d+) \|", page, re.MULTILINE)) != {}
    assert warnings == []


def test_root_points_a_list_at_its_files(bench, tiny, tmp_path):
    listing = write(tmp_path / "lists/l.tsv", "model\tdata\ntiny/model.mzn\ttiny/seven.dzn\n")
    solvers = [fake_solver(tmp_path, "a", BEST)]
    lost = bench(listing, solvers=solvers)
    assert lost.code == 2
    assert "give --root the folder that holds tiny" in lost.stderr
    found = bench(listing, "--root", tmp_path, "--no-check", solvers=solvers)
    assert [row["instance"] for row in found.rows] == ["tiny/model:seven.dzn"]


def test_a_root_that_cannot_be_meant(tiny, tmp_path):
    with pytest.raises(BenchError, match="needs a list"):
        find_problems(tiny, root=tmp_path)
    with pytest.raises(BenchError, match="no such folder"):
        find_problems(LISTS, root=tmp_path / "gone")
