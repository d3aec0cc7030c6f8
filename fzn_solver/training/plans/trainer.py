"""Works through the copies of instances: first trials of changes, and then the judging."""

from collections.abc import Callable, Sequence
from contextlib import closing
from typing import NamedTuple

from fzn_solver.learned.continuous.changes import PLAIN, Changes, toggled
from fzn_solver.learned.continuous.records import Record
from fzn_solver.learned.continuous.store import copies, instances, models, solves
from fzn_solver.learned.continuous.store.copies import Copy
from fzn_solver.learned.continuous.store.models import KnownModel
from fzn_solver.learned.continuous.store.recall import recipe_from
from fzn_solver.training.learner import MOST_ATTEMPTS, Learner, Pool
from fzn_solver.training.plans import judging
from fzn_solver.training.plans.costs import gain
from fzn_solver.training.plans.heats import Heat, Standings
from fzn_solver.training.plans.racer import GAP_SHARE, Case, Race

#: Claims on the paper's queue have the numbers below this.
FIRST_CLAIM = 1 << 30
#: No change can save much of a solve that closed within so many work units.
EASY_WORK = 0.02


class Lesson(NamedTuple):
    """What came of one heat, for the user."""

    text: str
    crash: str


class Entry(NamedTuple):
    """A heat, with what is needed to keep its result."""

    model: KnownModel
    #: The new copies that it deals with.
    due: list[Copy]
    race: Race
    #: For trials, the change behind each plan after the first.
    names: Sequence[str] = ()


class Trainer:
    """It has the budget, the time limit and the store of a learner."""

    def __init__(self, learner: Learner) -> None:
        self.learner = learner
        self.database = learner.database

    def train(self, pool: Pool, tell: Callable[[Lesson], None]) -> None:
        """The copies that are new now, but for those that another learner has."""
        new = [copy for copy in copies.every(self.database) if copy.is_new]
        judged: dict[int, list[Copy]] = {}
        for copy in new:
            if copy.is_withheld:
                judged.setdefault(copy.model, []).append(copy)
        for groups in [[copy] for copy in new if not copy.is_withheld], [*judged.values()]:
            for first in range(0, len(groups), pool.size):
                if self.learner.may_explore:
                    self.perform(groups[first : first + pool.size], pool, tell)

    def perform(self, groups: list[list[Copy]], pool: Pool, tell: Callable[[Lesson], None]) -> None:
        learner = self.learner
        with instances.claims(learner.location) as claim:
            claimed = [due for due in groups if all(claim(FIRST_CLAIM + c.solve) for c in due)]
            entries = []
            for due in claimed:
                if entry := self.entry(due):
                    entries.append(entry)
                else:
                    tell(Lesson(f"model {due[0].model}: nothing to try", ""))
            heats = [Heat(n, each.race, learner.exploring_end) for n, each in enumerate(entries)]
            with closing(pool.perform(heats, learner.stop)) as results:
                for found in results:
                    tell(Lesson(self.keep(entries[found.heat], found), found.crash))

    def entry(self, due: list[Copy]) -> Entry | None:
        """None if there is nothing to race, or another learner has been first."""
        kept = [copy for copy in copies.every(self.database) if copy.model == due[0].model]
        model = {each.id: each for each in models.every(self.database)}.get(due[0].model)
        if model is None or any(copy not in kept for copy in due):
            return None
        gains, budget = copies.gains(self.database, model.id), self.learner.budget_seconds
        names = []
        if due[0].is_withheld:
            withheld = sorted((copy for copy in kept if copy.is_withheld), reverse=True)
            cases = self.cases(model, withheld) if len(withheld) >= judging.FEWEST_WITHHELD else []
            plans = [judging.challenger(model.changes, gains), model.changes, PLAIN]
        else:
            cases = [case for case in self.cases(model, due) if not _was_easy(case.record)]
            if cases:
                names = judging.to_try(model.changes, gains, cases[0].recipe.experience)
            plans = [model.changes, *(toggled(model.changes, name) for name in names)]
        if not cases:
            copies.note_attempt(self.database, [copy.solve for copy in due], {}, True)
            return None
        return Entry(model, due, Race(cases, plans, budget), names)

    def cases(self, model: KnownModel, chosen: list[Copy]) -> list[Case]:
        """Each starts from earlier solutions only. A withheld one goes without its own record."""
        past, cases = solves.of_model(self.database, model.id), []
        by_id = {each.id: each for each in past}
        for copy in chosen:
            own, loaded = by_id.get(copy.solve), copies.load(self.database, copy.solve)
            if own is not None and loaded is not None:
                others = [each for each in past if each.digest != own.digest]
                earlier = [each for each in others if each.id < own.id]
                recorded = others if copy.is_withheld else past
                recipe = recipe_from(self.database, model, recorded, earlier, own.sketch)
                cases.append(Case(*loaded, recipe, own.record))
        return cases

    def keep(self, entry: Entry, found: Standings) -> str:
        may_retry = found.crash and entry.due[0].attempts + 1 < MOST_ATTEMPTS
        is_finished = found.is_finished and not may_retry
        gains = self.gains(entry, found)
        is_withheld = entry.due[0].is_withheld
        text = self.judge(entry, found) if is_withheld else f"{len(gains)} changes tried"
        copies.note_attempt(self.database, [copy.solve for copy in entry.due], gains, is_finished)
        return f"model {entry.model.id}: {text}{'' if is_finished else '; it stays queued'}"

    def gains(self, entry: Entry, found: Standings) -> dict[str, float]:
        in_use, *plans = entry.race.plans
        costs = found.costs[0] if found.costs else {}
        pairs = zip(entry.names, plans, strict=False)
        return {name: gain(costs[plan], costs[in_use]) for name, plan in pairs if plan in costs}

    def judge(self, entry: Entry, found: Standings) -> str:
        rival, in_use, _ = plans = entry.race.plans
        costs: list[dict[Changes, float]] = [c for c in found.costs if set(plans) <= set(c)]
        if len(costs) < judging.FEWEST_WITHHELD:
            return "the budget reached too few withheld instances to judge by"
        chosen = judging.winner(in_use, rival, costs)
        saving = judging.saving(chosen, costs, found.are_closed[: len(costs)])
        records = [case.record for case in entry.race.cases[: len(costs)]]
        if any(each.objective is not None and not each.is_closed for each in records):
            saving = saving._replace(horizon=GAP_SHARE * entry.race.budget_seconds)
        models.install(self.database, entry.model, chosen, saving)
        verdict = "the plan stays" if chosen == in_use else "a new plan is installed"
        return f"{verdict}, after trials on {len(costs)} withheld instances"


def _was_easy(record: Record) -> bool:
    return record.is_closed and record.work < EASY_WORK
