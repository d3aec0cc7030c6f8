"""Searches neighbourhoods of the best solution for a better one."""

from fzn_solver.options.plan import ArmPlan
from fzn_solver.strategies.arms.arm import Arm, Setup, Slice, Work
from fzn_solver.strategies.lns.moves import Moves


class Lns(Arm):
    def __init__(self, setup: Setup, plan: ArmPlan) -> None:
        super().__init__(setup, plan)
        self.moves = Moves(setup, setup.plan.seed)

    def is_ready(self) -> bool:
        return self.moves.count > 0

    def work(self, given: Slice) -> Work:
        return self.moves.improve(given.rest)
