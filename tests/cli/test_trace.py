import json
import os

import pytest

from tests.support.puzzles import golomb

TEXT = golomb(7).flatzinc()


def test_a_line_for_each_run(run_fzn, tmp_path):
    path = tmp_path / "a trace.jsonl"
    for _ in range(2):
        run = run_fzn(TEXT, "-s", "--perturb", "moss", "--trace", path)
    lines = [json.loads(line) for line in path.read_text().splitlines()]
    assert [line["run"] for line in lines] == list(range(1, run.statistics["restarts"] + 2))
    assert {line["arm"] for line in lines} == {"vsids", "random"}
    assert sum(line["failures"] for line in lines) == run.statistics["failures"]
    assert (lines[0]["cutoff"], lines[-1]["objective"]) == (100, 25)
    assert all(0 <= line["reward"] <= 1 for line in lines)


@pytest.mark.parametrize(
    ("name", "complaint"),
    [("model.fzn", "not a trace"), ("no/such", "cannot write"), (".", "cannot write")],
)
def test_a_bad_path_costs_nothing(run_fzn, tmp_path, name, complaint):
    run = run_fzn(TEXT, "--trace", tmp_path / name)
    assert (run.returncode, run.stdout) == (1, "")
    assert complaint in run.stderr
    assert (tmp_path / "model.fzn").read_text() == TEXT


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
def test_a_full_disk_does_not_cost_the_answer(run_fzn):
    run = run_fzn(TEXT, "--heuristic", "chs", "--trace", "/dev/full")
    assert (run.returncode, run.status) == (0, "==========")
    assert run.stderr.count("ends early") == 1
