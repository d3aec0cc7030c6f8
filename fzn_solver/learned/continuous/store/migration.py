"""From format 1, which had only the tables of the paper's method, to format 2."""

import sqlite3

from fzn_solver.learned.continuous.store import classifiers
from fzn_solver.learned.continuous.store.database import FORMAT, PLAN_SCHEMA, format_of, transaction


def migrate(database: sqlite3.Connection) -> None:
    """In one transaction. No row of the old tables changes, and a damaged store is left alone."""
    if format_of(database) == FORMAT:
        return
    with transaction(database):
        # Another process may have been first.
        if format_of(database) < FORMAT:
            database.execute("SELECT 1 FROM instances, examples LIMIT 1").fetchall()
            classifiers.load(database)
            for statement in PLAN_SCHEMA:
                database.execute(statement)
