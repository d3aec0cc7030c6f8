"""The labelled examples."""

import sqlite3
import struct
from collections.abc import Iterable, Sequence
from math import isfinite
from typing import NamedTuple

from fzn_solver.learned.continuous.store.database import StoreError, transaction
from fzn_solver.learned.continuous.store.instances import Instance

#: The oldest are dropped beyond this.
MOST_EXAMPLES = 200_000
FEATURE_COUNT = 97

_PACKED = struct.Struct(f"<{FEATURE_COUNT}f")
_WHERE_LABELS_DIFFER = """WHERE (instance, checkpoint) IN (
    SELECT instance, checkpoint FROM examples
    GROUP BY instance, checkpoint HAVING min(improved) < max(improved)
)"""


class Trial(NamedTuple):
    """What came of using `heuristic` at one checkpoint."""

    checkpoint: int
    heuristic: str
    improved: bool
    features: Sequence[float]


class Example(NamedTuple):
    id: int
    digest: str
    nogoods: str
    trial: Trial


def add(
    database: sqlite3.Connection, instance: Instance, trials: Iterable[Trial], is_finished: bool
) -> None:
    """A finished instance leaves the queue in the same transaction."""
    shared = instance.id, instance.digest, instance.settings.nogoods
    rows = [(*shared, *trial[:3], _PACKED.pack(*trial.features)) for trial in trials]
    with transaction(database):
        change = (
            "DELETE FROM instances"
            if is_finished
            else "UPDATE instances SET attempts = attempts + 1"
        )
        if not database.execute(f"{change} WHERE id = ?", (instance.id,)).rowcount:
            return  # The store has been emptied meanwhile.
        database.executemany("REPLACE INTO examples VALUES (NULL, ?, ?, ?, ?, ?, ?, ?)", rows)
        database.execute("DELETE FROM examples WHERE id <= ?", (newest(database) - MOST_EXAMPLES,))


def tried(database: sqlite3.Connection, instance: Instance) -> frozenset[tuple[int, str]]:
    query = "SELECT checkpoint, heuristic FROM examples WHERE instance = ?"
    return frozenset(database.execute(query, (instance.id,)))


def newest(database: sqlite3.Connection) -> int:
    """Its id, or 0."""
    return database.execute("SELECT max(id) FROM examples").fetchone()[0] or 0


def totals(database: sqlite3.Connection) -> tuple[int, int, int]:
    """The examples, the positive ones, and the instances that they come from."""
    query = "SELECT count(*), total(improved), count(DISTINCT digest) FROM examples"
    count, positive, instances = database.execute(query).fetchone()
    return count, int(positive), instances


def latest(database: sqlite3.Connection, count: int) -> list[Example]:
    """Newest first."""
    return _select(database, "ORDER BY id DESC LIMIT ?", count)


def sample(database: sqlite3.Connection, count: int) -> list[Example]:
    """From the checkpoints where the choice mattered, if there are any.

    Half are the latest, so that a change of problem shows soon. The rest span the older ones.
    """
    query = "SELECT id FROM examples {} ORDER BY id DESC"
    rows = database.execute(query.format(_WHERE_LABELS_DIFFER)).fetchall()
    numbers = [number for (number,) in rows or database.execute(query.format(""))]
    chosen, older = numbers[: count // 2], numbers[count // 2 :]
    wanted = min(count - len(chosen), len(older))
    chosen += [older[place * len(older) // wanted] for place in range(wanted)]
    return _select(database, f"WHERE id IN ({','.join(map(str, chosen))}) ORDER BY id DESC")


def _select(database: sqlite3.Connection, condition: str, *parameters: int) -> list[Example]:
    query = "SELECT id, digest, nogoods, checkpoint, heuristic, improved, features FROM examples"
    # Fetched at once, so that the read lock is not held while they are unpacked.
    rows = database.execute(f"{query} {condition}", parameters).fetchall()
    return [
        Example(number, digest, nogoods, Trial(point, name, bool(label), _unpack(number, packed)))
        for number, digest, nogoods, point, name, label, packed in rows
    ]


def _unpack(number: int, packed: object) -> Sequence[float]:
    if isinstance(packed, bytes) and len(packed) == _PACKED.size:
        features = _PACKED.unpack(packed)
        if isfinite(sum(features)):
            return features
    raise StoreError(f"is damaged: example {number} cannot be unpacked")
