"""A stream: a solver with `--continuous` solves each instance in turn, and then learns from it."""

import hashlib
import shutil
import threading
from collections.abc import Callable, Container
from dataclasses import dataclass, replace
from pathlib import Path

from fzn_solver.bench.errors import BenchError, Interrupted
from fzn_solver.bench.output.files import write_whole
from fzn_solver.bench.records import Run, RunKey
from fzn_solver.bench.running.measuring import RunJob
from fzn_solver.bench.running.pool import LocalPool
from fzn_solver.learned.continuous.store.database import StoreError, locate, opened
from fzn_solver.learned.continuous.store.migration import migrate
from fzn_solver.training.learner import Learner
from fzn_solver.training.plans.trainer import Trainer


@dataclass(frozen=True)
class Stream:
    runs: list[RunJob]
    #: How many of the first instances are learnt from.
    lessons: int
    budget_seconds: float
    out: Path
    recorded: Container[RunKey]
    record: Callable[[Run], None]

    @property
    def folder(self) -> Path:
        """Named by all that shapes its store, so that only the same stream goes on with it."""
        shape = [job.key for job in self.runs], self.lessons, self.budget_seconds
        return self.out / "stores" / hashlib.sha256(repr(shape).encode()).hexdigest()[:16]

    def prepare(self) -> None:
        label = self.runs[0].key.label
        if not any(job.key in self.recorded for job in self.runs):
            # It may have learnt from runs that were discarded since.
            shutil.rmtree(self.folder, ignore_errors=True)
            self.folder.mkdir(parents=True, mode=0o700)
            self._note_learnt(0)
        elif not (self.folder / "learnt").exists():
            raise BenchError(
                f"{self.out} holds runs of {label!r} from another stream, or from none; choose "
                f"another --out, or add --discard {label}"
            )

    def perform(self, stop: threading.Event) -> None:
        learnt = int((self.folder / "learnt").read_text("utf-8"))
        for place, job in enumerate(self.runs):
            if job.key not in self.recorded:
                flags = (*job.solver.competitor.flags, "--store", str(self.folder.absolute()))
                competitor = replace(job.solver.competitor, flags=flags)
                solver = replace(job.solver, competitor=competitor)
                self.record(replace(job, solver=solver).perform(stop))
            # Only now, so that an instance is never learnt from before its run is recorded.
            if learnt <= place < self.lessons:
                self._learn(stop)
                self._note_learnt(place + 1)

    def _learn(self, stop: threading.Event) -> None:
        location = locate(str(self.folder))
        try:
            with opened(location) as database:
                migrate(database)
                learner = Learner(location, database, stop, self.budget_seconds)
                Trainer(learner).train(LocalPool(1), lambda _: None)
                learner.explore_queue(LocalPool(1), lambda _: None)
                learner.refit()
        except StoreError as error:
            raise BenchError(location.explain(error)) from None
        if stop.is_set():
            raise Interrupted

    def _note_learnt(self, count: int) -> None:
        write_whole(self.folder / "learnt", f"{count}\n")
