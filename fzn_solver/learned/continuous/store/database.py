"""Finding, checking and opening the database.

It keeps SQLite's rollback journal, so a store at rest is one file, which reading never changes.
"""

import os
import sqlite3
import stat
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from typing import NamedTuple

FILE_NAME = "store.sqlite"
FORMAT = 2
APPLICATION_ID = int.from_bytes(b"FZNS")
MOST_BYTES = 512 << 20

#: The tables of the paper's method, which are all that format 1 has.
_SCHEMA = (
    """CREATE TABLE instances (
        id INTEGER PRIMARY KEY AUTOINCREMENT,
        digest TEXT NOT NULL,    -- SHA-256 of the FlatZinc
        settings TEXT NOT NULL,  -- JSON: those that differ from the defaults
        attempts INTEGER NOT NULL,  -- to learn from it, that were cut short
        flatzinc BLOB NOT NULL,  -- zlib
        UNIQUE (digest, settings)
    )""",
    """CREATE TABLE examples (
        id INTEGER PRIMARY KEY AUTOINCREMENT,
        instance INTEGER NOT NULL,  -- its id while it was queued
        digest TEXT NOT NULL,
        nogoods TEXT NOT NULL,
        checkpoint INTEGER NOT NULL,
        heuristic TEXT NOT NULL,
        improved INTEGER NOT NULL,
        features BLOB NOT NULL,  -- little-endian float32
        UNIQUE (instance, checkpoint, heuristic)
    )""",
    """CREATE TABLE classifier (
        id INTEGER PRIMARY KEY CHECK (id = 1),
        newest_example INTEGER NOT NULL,
        description TEXT NOT NULL,  -- JSON
        vectors BLOB NOT NULL,      -- little-endian float32, by rows
        weights BLOB NOT NULL,      -- little-endian float64
        checksum INTEGER NOT NULL   -- CRC-32 of those three
    )""",
    f"PRAGMA application_id = {APPLICATION_ID}",
)
#: What format 2 adds. Every blob but the FlatZinc is zlib of JSON.
PLAN_SCHEMA = (
    """CREATE TABLE models (
        id INTEGER PRIMARY KEY AUTOINCREMENT,
        signature BLOB NOT NULL,
        plan BLOB NOT NULL,  -- its changes to free search, and what they saved
        solves INTEGER NOT NULL
    )""",
    """CREATE TABLE solves (
        id INTEGER PRIMARY KEY AUTOINCREMENT,
        model INTEGER NOT NULL,
        digest TEXT NOT NULL,  -- SHA-256 of the FlatZinc
        ended REAL NOT NULL,   -- seconds since 1970
        record BLOB NOT NULL,  -- a sketch of the data, and what the arms did
        solution BLOB
    )""",
    """CREATE TABLE copies (
        solve INTEGER PRIMARY KEY,
        is_withheld INTEGER NOT NULL,
        is_new INTEGER NOT NULL,
        attempts INTEGER NOT NULL,
        settings BLOB NOT NULL,
        flatzinc BLOB NOT NULL  -- zlib
    )""",
    """CREATE TABLE trials (
        solve INTEGER NOT NULL,
        change TEXT NOT NULL,  -- made to the plan in use, or taken from it
        gain REAL NOT NULL,    -- the logarithm of that plan's cost over the trial's
        PRIMARY KEY (solve, change)
    )""",
    f"PRAGMA user_version = {FORMAT}",
)


class StoreError(Exception):
    """The message follows the store's name: "is damaged: ..."."""


class StoreBusy(StoreError):
    pass


class Location(NamedTuple):
    folder: str

    @property
    def path(self) -> str:
        return os.path.join(self.folder, FILE_NAME)

    def explain(self, error: StoreError) -> str:
        return f"the store {self.path} {error}"


def locate(folder: str = "") -> Location:
    if not folder:
        from platformdirs import user_data_dir

        folder = user_data_dir("fzn-solver")
    return Location(os.path.abspath(os.path.expanduser(folder)))


@contextmanager
def opened(location: Location, patience: float = 60) -> Iterator[sqlite3.Connection]:
    """Makes the store if there is none. SQLite's failures in the block are `StoreError`s too.

    `patience` is how many seconds to wait for another process's transaction.
    """
    with file_errors():
        _prepare_file(location)
    with _database_errors():
        database = sqlite3.connect(location.path, timeout=patience, isolation_level=None)
        with closing(database):
            if _is_empty(database):
                _create(database)
            page_size = database.execute("PRAGMA page_size").fetchone()[0]
            database.execute(f"PRAGMA max_page_count = {MOST_BYTES // page_size}")
            # Deleted instances are the user's data too.
            database.execute("PRAGMA secure_delete = ON")
            yield database


@contextmanager
def transaction(database: sqlite3.Connection) -> Iterator[None]:
    # Taking the write lock first lets SQLite wait for it, where an upgrade would fail at once.
    database.execute("BEGIN IMMEDIATE")
    with database:
        yield


@contextmanager
def file_errors() -> Iterator[None]:
    """For a block that touches only the store's own files."""
    try:
        yield
    except OSError as error:
        raise StoreError(f"cannot be used: {error.strerror or error}") from None


def check_whole(database: sqlite3.Connection) -> None:
    """Reads every page, so it is not for a solve."""
    (verdict,) = database.execute("PRAGMA quick_check(1)").fetchone()
    if verdict != "ok":
        raise StoreError(f"is damaged: {' '.join(verdict.split())}")


def format_of(database: sqlite3.Connection) -> int:
    return int(database.execute("PRAGMA user_version").fetchone()[0])


def forget(database: sqlite3.Connection) -> None:
    with transaction(database):
        added = ("models", "solves", "copies", "trials") if format_of(database) > 1 else ()
        for table in ("instances", "examples", "classifier", *added):
            database.execute(f"DELETE FROM {table}")


def _prepare_file(location: Location) -> None:
    if os.path.exists(location.folder) and not os.path.isdir(location.folder):
        raise StoreError(f"cannot be used: {location.folder} is not a folder")
    os.makedirs(location.folder, 0o700, exist_ok=True)
    for path in (location.folder, location.path):
        # The mode is looked at too, as `access` lets root write anything.
        if os.path.exists(path) and not (
            os.access(path, os.W_OK) and os.stat(path).st_mode & stat.S_IWUSR
        ):
            raise StoreError("is read-only")
    with suppress(FileExistsError):
        os.close(os.open(location.path, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600))
    if not os.path.isfile(location.path):
        raise StoreError("is not a file")


def _is_empty(database: sqlite3.Connection) -> bool:
    """Raises unless it is empty or of one of our formats."""
    application, version, tables = database.execute(
        "SELECT *, (SELECT count(*) FROM sqlite_master)"
        " FROM pragma_application_id, pragma_user_version"
    ).fetchone()
    if (application, version, tables) == (0, 0, 0):
        return True
    if application != APPLICATION_ID or version < 1:
        raise StoreError("is not a store of fzn-solver")
    if version > FORMAT:
        raise StoreError(f"has format {version}, which is newer than {FORMAT}: upgrade fzn-solver")
    return False


def _create(database: sqlite3.Connection) -> None:
    database.execute("PRAGMA auto_vacuum = FULL")
    with transaction(database):
        if _is_empty(database):
            for statement in (*_SCHEMA, *PLAN_SCHEMA):
                database.execute(statement)


@contextmanager
def _database_errors() -> Iterator[None]:
    try:
        yield
    except sqlite3.Error as error:
        code = getattr(error, "sqlite_errorcode", 0) & 0xFF
        if code in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):
            raise StoreBusy("is locked by another program") from None
        state = {
            sqlite3.SQLITE_FULL: f"is full, or its disk is (a store holds {MOST_BYTES >> 20} MB)",
            sqlite3.SQLITE_READONLY: "is read-only",
            sqlite3.SQLITE_IOERR: f"cannot be read or written: {error}",
            sqlite3.SQLITE_CANTOPEN: "cannot be opened",
        }
        raise StoreError(state.get(code, f"is damaged: {error}")) from None
    except UnicodeDecodeError:
        # SQLite's own message can quote the damaged bytes.
        raise StoreError("is damaged: it holds text that is not UTF-8") from None
