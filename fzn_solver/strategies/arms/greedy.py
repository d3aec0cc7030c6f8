"""Makes each term of the objective as cheap as it can, the heaviest first."""

from fzn_solver.engine.brancher import Brancher
from fzn_solver.heuristics.by_cost import cheapest_first
from fzn_solver.posting.costs import find_costs
from fzn_solver.strategies.arms.complete import CompleteArm


class Greedy(CompleteArm):
    def branchers(self) -> list[Brancher]:
        self.costs = find_costs(self.setup.network)
        return [] if self.costs is None else [cheapest_first(self.costs.weights)]

    def is_ready(self) -> bool:
        return self.costs is not None
