"""Copies of instances, for `learn` to try plans on or to judge them by, and the trials' results."""

import sqlite3
import zlib
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from fzn_solver.learned.continuous.store.database import StoreError, transaction
from fzn_solver.learned.continuous.store.instances import SEARCH_SETTINGS, given
from fzn_solver.learned.continuous.store.packing import pack, unpack
from fzn_solver.options.settings import Settings

#: For each model, so many of the latest copies of each sort are kept.
MOST_COPIES = 6
#: Compressed, for all the models. The oldest go first.
MOST_BYTES = 128 << 20
_KEPT = (
    *SEARCH_SETTINGS,
    "lns",
    "free_with",
    "free_without",
    "free_share",
    "relative_gap",
    "absolute_gap",
)


class Copy(NamedTuple):
    solve: int
    model: int
    #: Whether it only judges plans, and has no part in choosing them.
    is_withheld: bool
    #: Whether `learn` has still to deal with it.
    is_new: bool
    attempts: int


def add(
    database: sqlite3.Connection, solve: int, flatzinc: bytes, settings: Settings, is_withheld: bool
) -> None:
    """An instance has one copy, and is never both tried on and withheld."""
    packed = zlib.compress(flatzinc, 1)
    if len(packed) > MOST_BYTES // 2:
        return
    with transaction(database):
        database.execute(
            """INSERT INTO copies SELECT id, ?, 1, 0, ?, ? FROM solves AS own WHERE id = ?
                AND NOT EXISTS (SELECT 1 FROM solves WHERE digest = own.digest AND id < own.id)""",
            (is_withheld, pack(given(settings, _KEPT)), packed, solve),
        )
        database.execute(
            """DELETE FROM copies WHERE solve IN (
                SELECT solve FROM (
                    SELECT solve, total(size) OVER (ORDER BY solve DESC) AS bytes,
                        row_number() OVER (PARTITION BY model, is_withheld ORDER BY solve DESC) AS n
                    FROM (
                        SELECT solve, model, is_withheld, length(flatzinc) AS size
                        FROM copies JOIN solves ON id = solve
                    )
                ) WHERE n > ? OR bytes > ?
            )""",
            (MOST_COPIES, MOST_BYTES),
        )


def every(database: sqlite3.Connection) -> list[Copy]:
    """Oldest first, but one that keeps being cut short does not hold up the rest."""
    query = (
        "SELECT solve, model, is_withheld, is_new, attempts FROM copies JOIN solves ON id = solve"
        " ORDER BY attempts, solve"
    )
    return [Copy(*row) for row in database.execute(query).fetchall()]


def load(database: sqlite3.Connection, solve: int) -> tuple[bytes, Settings] | None:
    query = "SELECT settings, flatzinc FROM copies WHERE solve = ?"
    for settings, packed in database.execute(query, (solve,)).fetchall():
        what = f"the instance of solve {solve}"
        try:
            return zlib.decompress(packed), Settings(**unpack(settings, what), continuous=True)
        except (zlib.error, TypeError):
            raise StoreError(f"is damaged: {what} cannot be unpacked") from None
    return None


def note_attempt(
    database: sqlite3.Connection,
    solves: Iterable[int],
    gains: Mapping[str, float],
    is_finished: bool,
) -> None:
    """A finished copy goes in the same transaction, unless it is withheld."""
    with transaction(database):
        for solve in solves:
            query = "UPDATE copies SET attempts = attempts + 1, is_new = ? WHERE solve = ?"
            # The store may have been emptied meanwhile.
            if database.execute(query, (not is_finished, solve)).rowcount:
                rows = [(solve, *each) for each in gains.items()]
                database.executemany("REPLACE INTO trials VALUES (?, ?, ?)", rows)
        database.execute("DELETE FROM copies WHERE NOT is_new AND NOT is_withheld")


def gains(database: sqlite3.Connection, model: int) -> dict[str, list[float]]:
    """By change, what each trial of it gained on the plan in use."""
    query = "SELECT change, gain FROM trials JOIN solves ON id = solve WHERE model = ?"
    found = defaultdict(list)
    for change, gain in database.execute(query, (model,)).fetchall():
        if not isinstance(gain, float):
            raise StoreError(f"is damaged: a trial of model {model} has no result")
        found[change].append(gain)
    return dict(found)
