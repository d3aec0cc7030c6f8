"""The scheduler of one thread of a team."""

from collections.abc import Callable

from fzn_solver.options.plan import ArmPlan
from fzn_solver.strategies.arms.arm import Arm, Setup
from fzn_solver.strategies.complete_search import CompleteSearch
from fzn_solver.strategies.scheduler import Scheduler
from fzn_solver.strategies.team import Team, TeamLearner


class TeamScheduler(Scheduler):
    learner_type = TeamLearner
    learner: TeamLearner

    def __init__(
        self, setup: Setup, complete: CompleteSearch, make: Callable[[ArmPlan], Arm], team: Team
    ) -> None:
        super().__init__(setup, complete, make)
        self.team = team
        self.learner.join(team, [*(plan.name for plan in self.plans), "complete"])

    def bounds(self) -> tuple[int, int] | None:
        """No arm is rewarded for a bound that came from another thread during its slice."""
        bounds, lowered = super().bounds(), self.team.take_lowered()
        return None if bounds is None else (bounds[0], bounds[1] + lowered)
