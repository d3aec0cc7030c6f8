"""The rows that are compared: every solver on every instance with every seed."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Self

from fzn_solver.bench.analysis.judging import Row
from fzn_solver.bench.records import Competitor, Instance, RunKey, Settings, Status


@dataclass(frozen=True)
class Grid:
    settings: Settings
    instances: list[Instance]
    competitors: list[Competitor]
    seeds: range
    # May hold more than the grid: a results folder keeps the rows of earlier commands.
    rows: Mapping[RunKey, Row]
    #: The limit that the runs had, if they are read as of a shorter one.
    run_limit_ms: int | None = None

    @property
    def labels(self) -> list[str]:
        return [competitor.label for competitor in self.competitors]

    def title(self, label: str) -> str:
        """How a label is displayed. The virtual best has no other title."""
        return next((each.title for each in self.competitors if each.label == label), label)

    def cell(self, instance: Instance, label: str) -> list[Row]:
        """One row for each seed."""
        return [self.rows[RunKey(instance.name, label, seed)] for seed in self.seeds]

    def column(self, label: str) -> list[Row]:
        return [row for instance in self.instances for row in self.cell(instance, label)]

    def compared_rows(self) -> list[Row]:
        return [row for label in self.labels for row in self.column(label)]

    def labels_that_never_ran(self) -> list[str]:
        return [
            label
            for label in self.labels
            if all(row.run.status is Status.ERROR for row in self.column(label))
        ]

    def families(self) -> dict[str, Self]:
        return self._parts(lambda instance: instance.family)

    def halves(self) -> dict[str, Self]:
        """Empty unless there are several to tell apart."""
        parts = self._parts(lambda instance: instance.half)
        return {name: part for name, part in parts.items() if name and len(parts) > 1}

    def _parts(self, name_of: Callable[[Instance], str]) -> dict[str, Self]:
        members: dict[str, list[Instance]] = {}
        for instance in self.instances:
            members.setdefault(name_of(instance), []).append(instance)
        return {name: replace(self, instances=members[name]) for name in sorted(members)}
