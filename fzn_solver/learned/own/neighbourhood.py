"""The arm `neighbourhood`: a user's function chooses the variables to free."""

from fzn_solver.learned.own.answers import BadAnswer, rows_in
from fzn_solver.learned.own.describer import Describer
from fzn_solver.options.plan import ArmPlan
from fzn_solver.strategies.arms.arm import Arm, Setup, Slice, Work
from fzn_solver.strategies.lns.kinds import Kind, Selection
from fzn_solver.strategies.lns.moves import Moves


class OwnMoves(Moves):
    """The kept values are decisions that the search can refute, so no choice loses a solution."""

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup, setup.plan.seed + 3)
        assert setup.plan.plugins.neighbourhood is not None
        self.function = setup.plan.plugins.neighbourhood
        self.describer = Describer(setup.annotated, self.kinds.views, setup.plan)

    def available(self) -> dict[str, Kind]:
        return {"own": self.select}

    def select(self, wanted: int) -> Selection:
        places = self.describer.places
        answer = self.describer.ask(self.function, min(wanted, len(places)))
        try:
            rows = rows_in(answer, len(places))
        except BadAnswer as error:
            raise self.function.complaint(f"returned {error}") from error.__cause__
        return Selection(places[rows].tolist(), len(rows))


class NeighbourhoodArm(Arm):
    def __init__(self, setup: Setup, plan: ArmPlan) -> None:
        super().__init__(setup, plan)
        self.moves = OwnMoves(setup)
        (self.tuning,) = self.moves.tunings
        self.tuning.name = plan.name

    def is_ready(self) -> bool:
        return len(self.moves.describer.places) > 0

    def work(self, given: Slice) -> Work:
        return self.moves.search(self.tuning, given.rest)
