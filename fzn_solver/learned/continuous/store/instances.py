"""The queue of instances for the paper's method to learn from."""

import fcntl
import hashlib
import json
import os
import sqlite3
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from fzn_solver.learned.continuous.store.database import (
    Location,
    StoreError,
    file_errors,
    transaction,
)
from fzn_solver.options.settings import Settings

#: Compressed. The rest of the store's size is kept for the examples.
MOST_QUEUED_BYTES = 256 << 20
LOCK_FILE_NAME = "learners.lock"
#: The settings that shape the search, and so are replayed.
SEARCH_SETTINGS = (
    *("solution_limit", "nogoods", "presolve", "pool", "last_conflict", "blame"),
    *("restart", "restart_unit", "restart_scale", "restart_base"),
    *(name for name in Settings._fields if name.startswith("chs_")),
)


class Instance(NamedTuple):
    id: int
    digest: str
    settings: Settings
    flatzinc: bytes
    attempts: int = 0


def given(settings: Settings, names: Iterable[str]) -> dict[str, object]:
    """Those that differ from the defaults."""
    values = {name: getattr(settings, name) for name in names}
    return {name: each for name, each in values.items() if each != Settings._field_defaults[name]}


def enqueue(database: sqlite3.Connection, flatzinc: bytes, settings: Settings) -> None:
    """An instance that is already waiting is not added again."""
    key = hashlib.sha256(flatzinc).hexdigest(), json.dumps(given(settings, SEARCH_SETTINGS))
    packed = zlib.compress(flatzinc, 1)
    with transaction(database):
        query = "SELECT 1 FROM instances WHERE digest = ? AND settings = ?"
        if database.execute(query, key).fetchone():
            return
        if queue_size(database)[1] + len(packed) > MOST_QUEUED_BYTES:
            raise StoreError(
                f"has no room in its queue of {MOST_QUEUED_BYTES >> 20} MB: run `fzn-solver learn`"
            )
        database.execute("INSERT INTO instances VALUES (NULL, ?, ?, 0, ?)", (*key, packed))


def queue_size(database: sqlite3.Connection) -> tuple[int, int]:
    """In instances and in bytes."""
    query = "SELECT count(*), total(length(flatzinc)) FROM instances"
    count, size = database.execute(query).fetchone()
    return count, int(size)


def waiting(database: sqlite3.Connection) -> list[int]:
    """Oldest first, but one that keeps being cut short does not hold up the rest."""
    query = "SELECT id FROM instances ORDER BY attempts, id"
    return [number for (number,) in database.execute(query)]


def load(database: sqlite3.Connection, number: int) -> Instance | None:
    query = "SELECT digest, settings, flatzinc, attempts FROM instances WHERE id = ?"
    for digest, settings, packed, attempts in database.execute(query, (number,)).fetchall():
        try:
            own = Settings(**json.loads(settings), continuous=True, as_published=True)
            return Instance(number, digest, own, zlib.decompress(packed), int(attempts))
        except (zlib.error, ValueError, TypeError):
            raise StoreError(f"is damaged: instance {number} cannot be unpacked") from None
    return None


@contextmanager
def claims(location: Location) -> Iterator[Callable[[int], bool]]:
    """Yields a function that tries to reserve an instance for this process, until the block ends.

    A claim is a lock on one byte of a file, so the system frees those of a killed learner.
    """
    path = os.path.join(location.folder, LOCK_FILE_NAME)
    with file_errors():
        descriptor = os.open(path, os.O_RDWR | os.O_CREAT, 0o600)

    def claim(number: int) -> bool:
        with file_errors():
            try:
                fcntl.lockf(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB, 1, number)
            except (BlockingIOError, PermissionError):
                return False
        return True

    try:
        yield claim
    finally:
        os.close(descriptor)
