"""A solve's one visit to the store, which must never fail or hold up the solve."""

import threading
from collections.abc import Callable
from contextlib import suppress

from fzn_solver.learned.continuous.store import classifiers
from fzn_solver.learned.continuous.store.classifiers import Classifier
from fzn_solver.learned.continuous.store.database import (
    Location,
    StoreBusy,
    StoreError,
    locate,
    opened,
)
from fzn_solver.learned.continuous.store.instances import enqueue
from fzn_solver.options.settings import Settings

#: Our own transactions take milliseconds.
PATIENCE_SECONDS = 0.5


def visit(flatzinc: bytes, settings: Settings, warn: Callable[[str], None]) -> Classifier | None:
    """Queue the instance, and fetch the classifier if there is one."""
    location, classifier = locate(settings.store), None
    try:
        with opened(location, PATIENCE_SECONDS) as database:
            classifier = classifiers.load(database)
            enqueue(database, flatzinc, settings)
    except StoreError as error:
        is_busy = isinstance(error, StoreBusy)
        if is_busy:
            threading.Thread(
                target=_retry, args=(location, flatzinc, settings), daemon=True
            ).start()
        queued = "queued only if that ends before the solve" if is_busy else "not queued"
        choice = "" if classifier else ", and dom_wdeg is used"
        warn(f"{location.explain(error)}; this instance is {queued}{choice}")
    return classifier


def _retry(location: Location, flatzinc: bytes, settings: Settings) -> None:
    with suppress(StoreError), opened(location) as database:
        enqueue(database, flatzinc, settings)
