"""From what the store holds of a model to the plan for its next instance."""

from collections.abc import Sequence
from typing import NamedTuple

from fzn_solver.flatzinc.model import Model
from fzn_solver.learned.continuous import changes
from fzn_solver.learned.continuous.changes import Changes
from fzn_solver.learned.continuous.experience import Experience
from fzn_solver.learned.continuous.solutions import Named, fitted
from fzn_solver.options.annotations import Hint
from fzn_solver.options.plan import Plan
from fzn_solver.options.settings import Settings
from fzn_solver.options.start import Opening, OpeningKind, Start

#: The openings may take so many work units, and this share of a usual solve.
OPENING_WORK, OPENING_SHARE = 0.01, 0.05
#: What wins a short trial may lose a long solve, so changed shares last for so many trials.
TRUSTED_HORIZONS = 1.5


class Recipe(NamedTuple):
    """The default leaves free search as it is."""

    experience: Experience = Experience()
    #: Those of the nearest instances, the nearest first.
    solutions: Sequence[Named] = ()
    #: What `learn` has installed.
    changes: Changes = frozenset()
    #: The past solves and trials that all this comes from.
    examples: int = 0
    #: The work units for which the changes have been tried, if solves last longer.
    horizon: float | None = None
    #: For the control, which draws its changes.
    seed: str = ""

    def for_solve(self, plan: Plan, settings: Settings) -> "Recipe":
        """With only the changes that the user's own plan allows."""
        names = changes.possible(plan, settings)
        if settings.control:
            return Recipe(changes=changes.drawn(names, f"{self.seed} {settings.seed}"))
        return self._replace(changes=self.changes.intersection(names))

    def planned(self, plan: Plan, model: Model, settings: Settings) -> Plan:
        """`plan` is that of the changed settings."""
        experience, start = self.experience, Start()
        if "no_records" not in self.changes:
            plan = plan._replace(arms=experience.shared_out(plan.arms))
            start = Start(credits=experience.credits(), sizes=experience.sizes())
        # The model's own warm start knows more than we do.
        has_hint = any(isinstance(phase, Hint) for phase in plan.annotations.phases)
        if "no_openings" not in self.changes and not has_hint:
            work = OPENING_WORK + OPENING_SHARE * experience.usual_work
            start = start._replace(openings=self.openings(model, settings), opening_work=work)
        changed = changes.changed_plan(plan._replace(start=start), self.changes)
        if self.horizon is None or changed.arms == plan.arms:
            return changed
        return changed._replace(later=(TRUSTED_HORIZONS * self.horizon, plan.arms))

    def openings(self, model: Model, settings: Settings) -> tuple[Opening, ...]:
        hints = [fitted(solution, model) for solution in self.solutions]
        if settings.recall == "last":
            return tuple(Opening("reuse", values) for values in hints)
        kinds: list[OpeningKind] = ["values", "order"] if hints else []
        if self.experience.records and model.objective is not None:
            kinds.append("cheapest")
        kinds = self.experience.openings(kinds)
        first = [Opening(kind, () if kind == "cheapest" else hints[0]) for kind in kinds]
        again = [kind for kind in kinds if kind != "cheapest"][:1]
        return (*first, *(Opening(kind, values) for kind in again for values in hints[1:]))
