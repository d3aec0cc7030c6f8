"""Format 1 opens whole, and a kill at any statement loses nothing that was committed."""

import os
import shutil
import signal
import sqlite3
import threading
from itertools import count
from pathlib import Path

import pytest

from fzn_solver.learned.continuous.store import database, models
from fzn_solver.learned.continuous.store.copies import note_attempt
from fzn_solver.learned.continuous.store.migration import migrate
from tests.learned.continuous.support import (
    PUBLISHED,
    assignment,
    decoyed,
    learn,
    open_store,
    rows,
    solve_with,
)
from tests.support.commands import UNSATISFIABLE

#: Written by the release 53a3606: four solves, with `learn` after two. Never regenerate it.
RELEASED = Path(__file__).with_name("released.sqlite")
OLD_TABLES, NEW_TABLES = (
    ("instances", "examples", "classifier"),
    ("models", "solves", "copies", "trials"),
)


@pytest.fixture
def released(tmp_path):
    (tmp_path / "old").mkdir()
    shutil.copyfile(RELEASED, tmp_path / "old" / database.FILE_NAME)
    return tmp_path / "old"


def format_of(folder):
    return rows(folder, "pragma_user_version")[0][0][0]


def killed_copies(folder, action):
    """Copies of the store, each after a kill at a later statement. The last one was not killed."""
    for last in count():
        copy = Path(shutil.copytree(folder, folder.with_name(f"killed at {last}")))
        if not (child := os.fork()):
            try:
                kill_at(last)
                action(copy)
                os._exit(0)
            finally:
                os._exit(1)
        status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        assert status in (0, -signal.SIGKILL)
        with open_store(copy) as connection:
            database.check_whole(connection)
        yield copy
        if not status:
            return


def kill_at(last):
    connect, statements = sqlite3.connect, count()

    def traced(*arguments, **keywords):
        connection = connect(*arguments, **keywords)
        # So that a transaction writes to the file before its commit.
        connection.execute("PRAGMA cache_size = 1")
        connection.set_trace_callback(
            lambda text: (
                not text.startswith(("SELECT", "PRAGMA page", "PRAGMA max", "--"))
                and next(statements) == last
                and os.kill(os.getpid(), signal.SIGKILL)
            )
        )
        return connection

    sqlite3.connect = traced


def migrate_store(folder):
    with open_store(folder) as connection:
        migrate(connection)


def test_a_store_of_the_release_is_migrated_whole(released, run_fzn):
    before = rows(released, *OLD_TABLES)
    assert (format_of(released), [len(each) for each in before]) == (1, [2, 29, 1])
    solve_with(released, assignment(5, 0))
    assert (format_of(released), rows(released, *OLD_TABLES)) == (2, before)
    run = run_fzn(decoyed(20), *PUBLISHED, "--store", released, "--nogoods", "none", "-s")
    assert (run.status, run.statistics["continuousExamples"]) == (UNSATISFIABLE, 29)
    assert run.statistics["arm_dom_runs"] == 1
    status = learn(released, "--status").stdout
    assert "dom 100%" in status
    assert "minimize, printing total, worker[]" in status


def test_two_solves_may_migrate_at_once(released):
    threads = [threading.Thread(target=migrate_store, args=[released]) for _ in range(4)]
    for thread in threads:
        thread.start()
    migrate_store(released)
    for thread in threads:
        thread.join()
    assert rows(released, *NEW_TABLES) == [[]] * 4


def test_a_kill_during_the_migration(released):
    before, formats = rows(released, *OLD_TABLES), []
    for copy in killed_copies(released, migrate_store):
        formats.append(format_of(copy))
        tables = {row[1] for row in rows(copy, "sqlite_master")[0]}
        assert len(tables & set(NEW_TABLES)) == (0 if formats[-1] == 1 else 4)
        migrate_store(copy)
        assert (format_of(copy), rows(copy, *OLD_TABLES)) == (2, before)
    assert formats[-7:] == [1] * 6 + [2]


def test_a_kill_during_a_solve(released):
    solve_with(released, assignment(4, 0))
    before, sizes = rows(released, "solves", "copies", *OLD_TABLES), set()
    for copy in killed_copies(released, lambda folder: solve_with(folder, assignment(4, 1))):
        solved, copied, *old = rows(copy, "solves", "copies", *OLD_TABLES)
        assert [solved[:1], copied[:1], *old] == before
        sizes.add((rows(copy, "models")[0][0][-1], len(solved), len(copied)))
    assert sizes == {(1, 1, 1), (2, 2, 1), (2, 2, 2)}


def test_a_kill_during_learning(released):
    def keep_results(folder):
        with open_store(folder) as connection:
            note_attempt(connection, [1], {"by_lrb": 0.5, "no_rules": 0.1}, True)
            (model,) = models.every(connection)
            models.install(connection, model, frozenset({"by_lrb"}), models.Saving(2, 0.5, 2))

    solve_with(released, assignment(4, 0))
    before, states = rows(released, "solves", *OLD_TABLES), set()
    for copy in killed_copies(released, keep_results):
        assert rows(copy, "solves", *OLD_TABLES) == before
        with open_store(copy) as connection:
            (model,) = models.every(connection)
        states.add((*map(len, rows(copy, "copies", "trials")), len(model.changes)))
    assert states == {(1, 0, 0), (0, 2, 0), (0, 1, 1)}
