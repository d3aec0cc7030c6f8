"""The latest solves of each model: their records and solutions."""

import sqlite3
import time
from typing import NamedTuple

from fzn_solver.learned.continuous.records import Record
from fzn_solver.learned.continuous.signature import Signature
from fzn_solver.learned.continuous.solutions import Named
from fzn_solver.learned.continuous.store import models
from fzn_solver.learned.continuous.store.database import transaction
from fzn_solver.learned.continuous.store.packing import pack, unpack

#: For each model, and in all.
MOST_SOLVES, MOST_OF_ALL = 30, 3000
MOST_DAYS = 90
#: Compressed. The oldest go first.
MOST_SOLUTION_BYTES = 32 << 20


class PastSolve(NamedTuple):
    id: int
    digest: str
    sketch: list[int]
    record: Record
    has_solution: bool


def add(
    database: sqlite3.Connection,
    signature: Signature,
    digest: str,
    sketch: list[int],
    record: Record,
    solution: Named | None,
) -> tuple[int, int]:
    """Gives its id, and how many solves its model has had before."""
    packed = pack([sketch, record]), None if solution is None else pack(solution)
    with transaction(database):
        model, earlier = models.count_solve(database, signature)
        row = model, digest, time.time(), *packed
        number = database.execute("INSERT INTO solves VALUES (NULL, ?, ?, ?, ?, ?)", row).lastrowid
        _expire(database)
    return number or 0, earlier


def expire(database: sqlite3.Connection) -> None:
    with transaction(database):
        _expire(database)


def of_model(database: sqlite3.Connection, model: int) -> list[PastSolve]:
    """Newest first."""
    query = "SELECT id, digest, record, solution NOT NULL FROM solves WHERE model = ?"
    found = []
    for number, digest, packed, has_solution in database.execute(query, (model,)).fetchall():
        sketch, record = unpack(packed, f"solve {number}")
        found.append(PastSolve(number, digest, sketch, Record(*record), bool(has_solution)))
    return sorted(found, reverse=True)


def solution(database: sqlite3.Connection, number: int) -> Named:
    """Empty if it has gone meanwhile."""
    query = "SELECT solution FROM solves WHERE id = ? AND solution NOT NULL"
    rows = database.execute(query, (number,)).fetchall()
    return unpack(rows[0][0], f"the solution of solve {number}") if rows else {}


def _expire(database: sqlite3.Connection) -> None:
    database.execute(
        """DELETE FROM solves WHERE id IN (
            SELECT id FROM (
                SELECT id, ended,
                    row_number() OVER (PARTITION BY model ORDER BY id DESC) AS age,
                    row_number() OVER (ORDER BY id DESC) AS age_of_all
                FROM solves
            ) WHERE age > ? OR age_of_all > ? OR ended < ?
        )""",
        (MOST_SOLVES, MOST_OF_ALL, time.time() - MOST_DAYS * 86400),
    )
    database.execute(
        """UPDATE solves SET solution = NULL WHERE id IN (
            SELECT id FROM (
                SELECT id, total(size) OVER (ORDER BY id DESC) AS bytes
                FROM (SELECT id, length(solution) AS size FROM solves WHERE solution NOT NULL)
            ) WHERE bytes > ?
        )""",
        (MOST_SOLUTION_BYTES,),
    )
    for table in ("copies", "trials"):
        database.execute(f"DELETE FROM {table} WHERE solve NOT IN (SELECT id FROM solves)")
    database.execute("DELETE FROM models WHERE id NOT IN (SELECT model FROM solves)")
