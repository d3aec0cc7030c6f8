"""The heuristic of `--heuristic` that has the arm's name."""

from fzn_solver.engine.brancher import Brancher
from fzn_solver.heuristics.catalogue import Catalogue
from fzn_solver.strategies.arms.complete import CompleteArm


class Heuristic(CompleteArm):
    def branchers(self) -> list[Brancher]:
        setup = self.setup
        candidates = setup.candidates(setup.plan.seed)._replace(incumbent=setup.guide)
        catalogue = Catalogue(setup.annotated, candidates, setup.plan.chs, last_conflict=0)
        return [catalogue.arm(self.plan.name, always_learns=True).brancher]
