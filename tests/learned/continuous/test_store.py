import os
import resource
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest

from fzn_solver.learned.continuous.predictor import Predictor
from fzn_solver.learned.continuous.store import classifiers, database, examples, instances
from fzn_solver.learned.continuous.store.visit import visit
from fzn_solver.options.settings import Settings
from tests.bench.support import eventually
from tests.learned.continuous.support import (
    PUBLISHED,
    counts,
    decoyed,
    invent_examples,
    learn,
    open_store,
    queue,
)
from tests.support.commands import SOLVER_COMMAND, UNKNOWN, UNSATISFIABLE, run_command
from tests.support.puzzles import queens

#: Written by the first release of this format. Never regenerate it: later ones must open it.
SAMPLE = Path(__file__).with_name("format-1.sqlite")
SAMPLE_EXAMPLES, SAMPLE_SCORE = 43, 0.8969895
QUEENS = queens(6).flatzinc()


@pytest.fixture
def store(tmp_path):
    """A copy of the sample."""
    (tmp_path / "store").mkdir()
    return Path(shutil.copyfile(SAMPLE, tmp_path / "store" / database.FILE_NAME))


def execute(path, statement):
    with closing(sqlite3.connect(path, isolation_level=None)) as connection:
        connection.execute(statement)


def test_the_sample_store_opens_whole(store, run_fzn):
    with open_store(store.parent) as connection:
        database.check_whole(connection)
        (waiting,) = (instances.load(connection, each) for each in instances.waiting(connection))
        stored, classifier = examples.latest(connection, 1000), classifiers.load(connection)
    assert (waiting.flatzinc, waiting.settings.nogoods) == (decoyed(9).encode(), "none")
    assert len(stored) == classifier.examples == SAMPLE_EXAMPLES
    scores = Predictor(classifier).scores(stored[0].trial.features, "none")
    assert scores["dom"] == pytest.approx(SAMPLE_SCORE, abs=1e-6)
    run = run_fzn(decoyed(20), *PUBLISHED, "--store", store.parent, "--nogoods", "none", "-s")
    assert (run.status, run.statistics["arm_dom_runs"]) == (UNSATISFIABLE, 1)


def test_the_default_store_is_private_and_made_only_on_request(tmp_path):
    (tmp_path / "m.fzn").write_text(QUEENS)
    home = tmp_path / "home"
    environment = {**os.environ, "HOME": str(home), "XDG_DATA_HOME": ""}
    for words in (["m.fzn"], ["--store", home, "m.fzn"], ["learn"], ["learn", "--status"]):
        words = [tmp_path / word if word == "m.fzn" else word for word in words]
        assert run_command([*SOLVER_COMMAND, *words], environment).returncode == 0
    assert not home.exists()
    run = run_command([*SOLVER_COMMAND, *PUBLISHED, tmp_path / "m.fzn"], environment)
    (path,) = home.rglob("*.sqlite")
    assert (len(run.solutions), run.stderr, counts(path.parent)) == (1, "", (1, 0))
    assert (path.stat().st_mode & 0o777, path.parent.stat().st_mode & 0o777) == (0o600, 0o700)


def test_a_solve_with_a_classifier_imports_no_numerical_library(store, tmp_path):
    (tmp_path / "m.fzn").write_text(QUEENS)
    flags = [*PUBLISHED, "--store", store.parent, "-s", tmp_path / "m.fzn"]
    run = run_command([sys.executable, "-X", "importtime", "-m", "fzn_solver", *flags])
    assert run.statistics["continuousExamples"] == SAMPLE_EXAMPLES
    assert not [name for name in ("sklearn", "numpy", "scipy", "joblib") if name in run.stderr]


def test_a_solve_that_is_stopped_early_is_queued_once(run_fzn, tmp_path):
    for limit in (["--fail-limit", "5"], ["-t", "1000"]):
        run = run_fzn(decoyed(1), *PUBLISHED, "--store", tmp_path / "s", "--nogoods=none", *limit)
        assert (run.status, counts(tmp_path / "s")) == (UNKNOWN, (1, 0))


FAULTS = {
    "garbage": (lambda path: path.write_bytes(b"not a database" * 99), "is damaged"),
    "cut short": (lambda path: os.truncate(path, path.stat().st_size // 2), "is damaged"),
    "lost table": (lambda path: execute(path, "DROP TABLE classifier"), "is damaged"),
    "bad weights": (
        lambda path: execute(path, "UPDATE classifier SET weights = zeroblob(length(weights))"),
        "fails its checksum",
    ),
    "newer": (lambda path: execute(path, "PRAGMA user_version = 3"), "has format 3"),
    "foreign": (lambda path: execute(path, "PRAGMA application_id = 5"), "not a store"),
    "read-only file": (lambda path: path.chmod(0o400), "is read-only"),
    "read-only folder": (lambda path: path.parent.chmod(0o500), "is read-only"),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_faulty_store_is_named_and_left_alone(fault, store, run_fzn):
    spoil, complaint = FAULTS[fault]
    spoil(store)
    before = store.read_bytes()
    run = run_fzn(QUEENS, *PUBLISHED, "--store", store.parent, "-s")
    assert (run.returncode, len(run.solutions)) == (0, 1)
    assert (run.statistics["continuousExamples"], run.statistics["arm_dom_wdeg_runs"]) == (0, 1)
    planned = run_fzn(QUEENS, "--continuous", "--store", store.parent, "-s")
    assert (len(planned.solutions), planned.statistics["continuousExamples"]) == (1, 0)
    learnt = learn(store.parent)
    assert learnt.returncode == 1
    for errors in (run.stderr, planned.stderr, learnt.stderr):
        assert complaint in errors
        assert str(store) in errors
        assert "Traceback" not in errors
    assert store.read_bytes() == before
    store.parent.chmod(0o700)


def test_a_file_in_place_of_the_folder(store, run_fzn):
    run = run_fzn(QUEENS, *PUBLISHED, "--store", store)
    assert len(run.solutions) == 1
    assert "is not a folder" in run.stderr
    assert learn(store).returncode == 1


def test_a_locked_store_gets_the_instance_when_it_is_freed(store):
    warnings = []
    with closing(sqlite3.connect(store, isolation_level=None)) as other:
        other.execute("BEGIN EXCLUSIVE")
        assert visit(b"text", Settings(store=str(store.parent)), warnings.append) is None
    assert "locked" in warnings[0]
    assert eventually(lambda: counts(store.parent)[0] == 2)


def test_a_full_disk_loses_nothing(store, tmp_path):
    (tmp_path / "m.fzn").write_text(f"% {os.urandom(200_000).hex()}\n{QUEENS}")
    size, before = store.stat().st_size, counts(store.parent)
    done = subprocess.run(
        [*SOLVER_COMMAND, *PUBLISHED, "--store", store.parent, tmp_path / "m.fzn"],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size + 8192,) * 2),
        capture_output=True,
        text=True,
    )
    assert (done.returncode, "----------" in done.stdout) == (0, True)
    assert "not queued" in done.stderr
    with open_store(store.parent) as connection:
        database.check_whole(connection)
    assert counts(store.parent) == before


def test_the_caps(tmp_path, monkeypatch):
    monkeypatch.setattr(examples, "MOST_EXAMPLES", 10)
    with open_store(tmp_path) as connection:
        invent_examples(connection, 3)
        assert [each.id for each in examples.latest(connection, 99)] == list(range(18, 8, -1))
    queue(tmp_path, QUEENS)
    monkeypatch.setattr(instances, "MOST_QUEUED_BYTES", 2000)
    with pytest.raises(database.StoreError, match="no room in its queue"):
        queue(tmp_path, os.urandom(2000).hex())
    monkeypatch.undo()
    monkeypatch.setattr(database, "MOST_BYTES", 1 << 20)
    with pytest.raises(database.StoreError, match="is full"):
        queue(tmp_path, os.urandom(1 << 20).hex())
    assert counts(tmp_path) == (1, 10)


def test_forgetting_asks_first_and_leaves_no_trace(store):
    with open_store(store.parent) as connection:
        digest = examples.latest(connection, 1)[0].digest.encode()
    for answer in ("", "n\n"):
        assert learn(store.parent, "--forget", answer=answer).returncode == 1
        assert counts(store.parent) == (1, SAMPLE_EXAMPLES)
    assert learn(store.parent, "--forget", answer="y\n").returncode == 0
    assert counts(store.parent) == (0, 0)
    assert digest not in store.read_bytes()
    assert "none yet" in learn(store.parent, "--status").stdout


def test_a_learner_cannot_bring_back_what_was_forgotten(store):
    with open_store(store.parent) as connection:
        instance = instances.load(connection, instances.waiting(connection)[0])
        trial, classifier = examples.latest(connection, 1)[0].trial, classifiers.load(connection)
        database.forget(connection)
        examples.add(connection, instance, [trial], True)
        classifiers.save(connection, classifier)
        assert (examples.newest(connection), classifiers.load(connection)) == (0, None)


def test_only_its_own_files_are_blamed_on_the_store(store):
    with pytest.raises(FileNotFoundError), open_store(store.parent):
        (store.parent / "unrelated").read_text()
    (store.parent / instances.LOCK_FILE_NAME).mkdir()
    location = database.locate(str(store.parent))
    with pytest.raises(database.StoreError, match="cannot be used"), instances.claims(location):
        pass
