"""Conflict activity by itself."""

from fzn_solver.engine.brancher import Brancher
from fzn_solver.strategies.arms.complete import CompleteArm


class Activity(CompleteArm):
    ends_on_poor_clauses = True

    def branchers(self) -> list[Brancher]:
        return []
