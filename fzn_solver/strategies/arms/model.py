"""The model's search annotation as an arm."""

from fzn_solver.engine.brancher import Brancher
from fzn_solver.heuristics.combinators import InOrder
from fzn_solver.strategies.arms.complete import CompleteArm


class Model(CompleteArm):
    def branchers(self) -> list[Brancher]:
        return [InOrder(self.setup.annotated.branchers)]
