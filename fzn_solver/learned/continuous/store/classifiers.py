"""The fitted classifier, as numbers that no library's version can outdate."""

import json
import sqlite3
import zlib
from typing import NamedTuple

from fzn_solver.learned.continuous.store.database import StoreError, transaction


class Scaling(NamedTuple):
    """Which inputs vary, and the range of each that is mapped to -1..1."""

    kept: list[int]
    lows: list[float]
    highs: list[float]


class Classifier(NamedTuple):
    """A score is `intercept` + the sum of weight * exp(-`gamma` * squared distance to vector)."""

    #: Each adds an input, which is `emphasis` for the heuristic being scored and else 0.
    heuristics: list[str]
    emphasis: float
    scaling: Scaling
    gamma: float
    intercept: float
    #: What it was fitted on.
    examples: int
    instances: int
    #: Cross-validated by instance, and that of always giving the commoner label; if measured.
    accuracy: float | None
    majority: float | None
    newest_example: int
    vectors: bytes
    weights: bytes


def save(database: sqlite3.Connection, classifier: Classifier) -> None:
    """Unless another learner has saved a later one, or the examples have been forgotten."""
    fields = classifier._asdict()
    newest, vectors, weights = (fields.pop(name) for name in Classifier._fields[-3:])
    description = json.dumps(fields)
    row = newest, description, vectors, weights, _checksum(description, vectors, weights)
    with transaction(database):
        (is_wanted,) = database.execute(
            "SELECT EXISTS (SELECT 1 FROM examples WHERE id = :id)"
            " AND NOT EXISTS (SELECT 1 FROM classifier WHERE newest_example > :id)",
            {"id": newest},
        ).fetchone()
        if is_wanted:
            database.execute("REPLACE INTO classifier VALUES (1, ?, ?, ?, ?, ?)", row)


def load(database: sqlite3.Connection) -> Classifier | None:
    query = "SELECT newest_example, description, vectors, weights, checksum FROM classifier"
    for newest, description, vectors, weights, checksum in database.execute(query).fetchall():
        try:
            if checksum == _checksum(description, vectors, weights):
                fields = json.loads(description)
                fields["scaling"] = Scaling(*fields["scaling"])
                return Classifier(**fields, newest_example=newest, vectors=vectors, weights=weights)
        except (TypeError, ValueError, KeyError, AttributeError):
            pass
        raise StoreError("is damaged: its classifier fails its checksum")
    return None


def _checksum(description: str, vectors: bytes, weights: bytes) -> int:
    return zlib.crc32(weights, zlib.crc32(vectors, zlib.crc32(description.encode())))
