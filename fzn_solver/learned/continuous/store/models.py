"""The models that have been solved, each with the plan that `learn` has installed for it."""

import sqlite3
from typing import NamedTuple

from fzn_solver.learned.continuous.changes import CHANGES, Changes
from fzn_solver.learned.continuous.signature import Signature
from fzn_solver.learned.continuous.store.database import transaction
from fzn_solver.learned.continuous.store.packing import pack, unpack


class Saving(NamedTuple):
    """How the plan in use did against `-f`, when it was last tried on withheld instances."""

    instances: int
    #: Its cost over that of `-f`, as a geometric mean.
    ratio: float
    #: On how many of them the cost was the work to close, and not the gap.
    closed: int
    #: The work units of a trial, if the solves went on improving beyond that.
    horizon: float | None = None


class KnownModel(NamedTuple):
    id: int
    signature: Signature
    changes: Changes
    saving: Saving | None


def every(database: sqlite3.Connection) -> list[KnownModel]:
    found = []
    rows = database.execute("SELECT id, signature, plan FROM models").fetchall()
    for number, signature, plan in rows:
        what = f"model {number}"
        changes, saving = unpack(plan, what)
        known = frozenset(changes).intersection(CHANGES)
        own = Signature(*unpack(signature, what))
        found.append(KnownModel(number, own, known, saving and Saving(*saving)))
    return found


def recognise(database: sqlite3.Connection, signature: Signature) -> KnownModel | None:
    best = max(every(database), key=lambda each: signature.likeness(each.signature), default=None)
    return best if best and signature.likeness(best.signature) else None


def count_solve(database: sqlite3.Connection, signature: Signature) -> tuple[int, int]:
    """Within a transaction. Gives the model's id, and how many solves it has had before."""
    known = recognise(database, signature)
    if known is None:
        row = pack(signature), pack([[], None])
        return database.execute("INSERT INTO models VALUES (NULL, ?, ?, 1)", row).lastrowid or 0, 0
    (solves,) = database.execute("SELECT solves FROM models WHERE id = ?", (known.id,)).fetchone()
    database.execute("UPDATE models SET solves = solves + 1 WHERE id = ?", (known.id,))
    return known.id, solves


def install(
    database: sqlite3.Connection, model: KnownModel, changes: Changes, saving: Saving
) -> None:
    """Trials of the parts that change were measured against the old plan, so they go."""
    parts = {CHANGES[name].part for name in changes ^ model.changes}
    outdated = [(name, model.id) for name, change in CHANGES.items() if change.part in parts]
    with transaction(database):
        plan = pack([sorted(changes), saving])
        database.execute("UPDATE models SET plan = ? WHERE id = ?", (plan, model.id))
        database.executemany(
            "DELETE FROM trials WHERE change = ?"
            " AND solve IN (SELECT id FROM solves WHERE model = ?)",
            outdated,
        )
