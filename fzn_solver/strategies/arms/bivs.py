"""Dives with the model's variables, and the values that are best for the objective's bound."""

from fzn_solver.heuristics.bound_impact import BoundImpact
from fzn_solver.heuristics.combinators import FirstOf, InOrder
from fzn_solver.options.plan import ArmPlan
from fzn_solver.strategies.arms.arm import Arm, Setup, Slice, Work
from fzn_solver.strategies.strategy import Cutoff, Run

CUTOFF = Cutoff(30, "failures")
#: A dive propagates for every value, so on a large model it is cut short.
MOST_WORK = 300_000


class Bivs(Arm):
    def __init__(self, setup: Setup, plan: ArmPlan) -> None:
        super().__init__(setup, plan)
        search, objective = setup.network.search, setup.network.objective
        assert objective is not None
        self.brancher = BoundImpact(search, objective, InOrder(setup.annotated.branchers))
        self.is_fruitful = True

    def is_ready(self) -> bool:
        """After a dive that found nothing, the next would be much the same."""
        return self.is_fruitful

    def work(self, given: Slice) -> Work:
        brancher = FirstOf([self.brancher, given.rest])
        report = yield Run(brancher, (self.plan.name,), CUTOFF, True, most_work=MOST_WORK)
        self.is_fruitful = report.solutions > 0
        return 0
