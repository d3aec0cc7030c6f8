"""Reads a recipe before a solve, and leaves a record after it. Neither may fail the solve."""

import hashlib
import sqlite3
from collections.abc import Callable, Sequence

from fzn_solver.flatzinc.model import Model
from fzn_solver.learned.continuous.experience import Experience
from fzn_solver.learned.continuous.recipe import Recipe
from fzn_solver.learned.continuous.records import Record
from fzn_solver.learned.continuous.signature import nearness, signature_of, sketch_of
from fzn_solver.learned.continuous.solutions import by_name
from fzn_solver.learned.continuous.store import copies, models, solves
from fzn_solver.learned.continuous.store.database import StoreBusy, StoreError, locate, opened
from fzn_solver.learned.continuous.store.migration import migrate
from fzn_solver.learned.continuous.store.models import KnownModel
from fzn_solver.learned.continuous.store.solves import PastSolve
from fzn_solver.learned.continuous.store.visit import PATIENCE_SECONDS
from fzn_solver.options.settings import Settings

MOST_SOLUTIONS = 2
#: A sketch is only an estimate, so each step back in time costs this much nearness.
AGEING = 0.01


class Recall:
    def __init__(
        self, flatzinc: bytes, model: Model, settings: Settings, warn: Callable[[str], None]
    ) -> None:
        self.flatzinc, self.model, self.settings, self.warn = flatzinc, model, settings, warn
        self.location = locate(settings.store)
        self.digest = hashlib.sha256(flatzinc).hexdigest()
        self.signature, self.sketch = signature_of(model), sketch_of(flatzinc)
        self.may_store = True
        self.recipe = Recipe(seed=self.digest)
        try:
            with opened(self.location, PATIENCE_SECONDS) as database:
                migrate(database)
                known = models.recognise(database, self.signature)
                if known is not None and settings.recall != "none" and not settings.control:
                    self.recipe = self.read(database, known)
        except StoreError as error:
            self.may_store = isinstance(error, StoreBusy)
            warn(f"{self.location.explain(error)}; plain free search is used")

    def read(self, database: sqlite3.Connection, known: KnownModel) -> Recipe:
        past = solves.of_model(database, known.id)
        if self.settings.recall == "last":
            last = [each.id for each in past if each.has_solution][:1]
            return Recipe(solutions=[solves.solution(database, number) for number in last])
        return recipe_from(database, known, past, past, self.sketch)

    def leave(self, record: Record, values: Sequence[int] | None) -> None:
        """The record goes first, as a large copy may not be written before a kill."""
        settings = self.settings
        if not self.may_store:
            return
        self.may_store = False
        solution = None if values is None else by_name(self.model, values)
        try:
            with opened(self.location, PATIENCE_SECONDS) as database:
                migrate(database)
                number, earlier = solves.add(
                    database, self.signature, self.digest, self.sketch, record, solution
                )
                if settings.recall == "all" and not settings.control:
                    copies.add(database, number, self.flatzinc, settings, earlier % 2 == 1)
        except StoreError as error:
            self.warn(f"{self.location.explain(error)}; this solve is not kept, or only in part")


def recipe_from(
    database: sqlite3.Connection,
    known: KnownModel,
    recorded: Sequence[PastSolve],
    solved: Sequence[PastSolve],
    sketch: list[int],
) -> Recipe:
    """With the records of some solves, and the nearest solutions of some. Newest come first."""
    ranked = sorted(
        (AGEING * age - nearness(sketch, each.sketch), each.id)
        for age, each in enumerate(each for each in solved if each.has_solution)
    )
    solutions = [solves.solution(database, number) for _, number in ranked[:MOST_SOLUTIONS]]
    trials = sum(map(len, copies.gains(database, known.id).values()))
    experience = Experience([each.record for each in recorded])
    horizon = None if known.saving is None else known.saving.horizon
    return Recipe(experience, solutions, known.changes, len(recorded) + trials, horizon)
