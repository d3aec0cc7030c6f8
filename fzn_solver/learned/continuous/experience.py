"""What the records of one model's solves say about the next."""

from collections import defaultdict
from collections.abc import Sequence
from math import exp, log
from typing import NamedTuple

from fzn_solver.learned.continuous.records import Record
from fzn_solver.options.plan import ArmPlan
from fzn_solver.options.start import PRIOR_CREDIT, OpeningKind, credited

#: Each older record counts for this much of the next.
DECAY = 0.85
#: A solve counts half if it took this many work units, or the mean of the model's if that is more.
#: In a shorter one few arms had a chance, and little could be saved.
TELLING_WORK = 0.05
#: An optimisation has many gains to go by, where a satisfaction problem has one ending.
OPTIMISATION_WEIGHT = 6
#: Of its share of the credit, an arm is promised this much of the work.
PROMISED = 0.8
LEAST_FLOOR, EAGER_FLOOR = 0.03, 0.15
#: An arm is idle if it has had so many solves and less than this share of the credit. It then has
#: a part of its weight, and waits for a part of a usual solve, so that its record can recover.
IDLE_SOLVES, IDLE_SHARE, IDLE_WEIGHT, IDLE_WAIT = 2, 0.02, 0.3, 0.5
#: An opening that was not the best at its last few tries sits out so many solves.
OPENING_TRIES, OPENING_REST = 3, 4


class Experience(NamedTuple):
    #: Newest first.
    records: Sequence[Record] = ()

    @property
    def usual_work(self) -> float:
        """The median, without the slow import of `statistics`."""
        works = sorted(record.work for record in self.records)
        return works[len(works) // 2] if works else 0

    def weighted(self) -> list[tuple[float, Record]]:
        total = sum(record.work for record in self.records)
        telling = max(TELLING_WORK, total / (len(self.records) or 1))
        return [
            (
                DECAY**age
                * (1 if record.objective is None else OPTIMISATION_WEIGHT)
                * record.work
                / (record.work + telling),
                record,
            )
            for age, record in enumerate(self.records)
        ]

    def credits(self) -> dict[str, float]:
        credits: dict[str, float] = defaultdict(float)
        for weight, record in self.weighted():
            for name, credit in record.credits.items():
                credits[name] += weight * credit
        return dict(credits)

    def sizes(self) -> dict[str, float]:
        """Geometric means."""
        logs = defaultdict(list)
        for record in self.records:
            for name, size in record.sizes.items():
                logs[name].append(log(size))
        return {name: exp(sum(each) / len(each)) for name, each in logs.items()}

    def shared_out(self, arms: Sequence[ArmPlan]) -> tuple[ArmPlan, ...]:
        credits = self.credits()
        weights = credited({arm.name: arm.weight for arm in arms if arm.is_complete}, credits)
        total = sum(credits.get(arm.name, 0) for arm in arms) + PRIOR_CREDIT
        # A share that the user has promised stays the only one.
        promised = 0 if any(arm.floor for arm in arms) else PROMISED

        def changed(arm: ArmPlan) -> ArmPlan:
            share = credits.get(arm.name, 0) / total
            if arm.is_complete:
                return arm._replace(weight=weights[arm.name])
            if (floor := promised * share) >= LEAST_FLOOR:
                return arm._replace(floor=floor, is_eager=floor >= EAGER_FLOOR)
            solves = sum(arm.name in record.works for record in self.records)
            if share < IDLE_SHARE and solves >= IDLE_SOLVES and not arm.floor:
                wait = IDLE_WAIT * self.usual_work
                return arm._replace(weight=IDLE_WEIGHT * arm.weight, wait=wait)
            return arm

        return tuple(map(changed, arms))

    def openings(self, kinds: Sequence[OpeningKind]) -> list[OpeningKind]:
        """Those that are worth a try, the likeliest first."""

        def is_due(kind: str) -> bool:
            ages = [age for age, record in enumerate(self.records) if kind in record.works]
            tries = [self.records[age].best_opening == kind for age in ages[:OPENING_TRIES]]
            return len(tries) < OPENING_TRIES or any(tries) or ages[0] >= OPENING_REST

        def usual_gap(kind: str) -> float:
            """Only the first opening is free of a bound, so one that is not known goes first."""
            known = [
                (DECAY**age, record.opening_gaps[kind])
                for age, record in enumerate(self.records)
                if kind in record.opening_gaps
            ]
            total = sum(weight for weight, _ in known)
            return sum(weight * gap for weight, gap in known) / total if known else -1

        return sorted(filter(is_due, kinds), key=usual_gap)
