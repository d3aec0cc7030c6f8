"""Judges what share of the work the relaxation is worth.

The scheduler sees solutions and bounds, but not that a tree is on its way to a proof.
"""

from fzn_solver.lp.relaxation import Relaxation
from fzn_solver.strategies.arms.arm import Setup

#: Until it has dived and cut. It falls once that has taken `TRIAL_WORK` units.
TRIAL_SHARE, TRIAL_WORK = 0.06, 0.1
#: A root that is looser than this ends the trial at once.
HOPELESS = 0.1
LEAST_SHARE, MOST_SHARE = 0.01, 0.8
#: For each of its solutions in the latter half of the solve.
SOLUTION_SHARE = 0.1


class Worth:
    def __init__(self, setup: Setup, floor: float) -> None:
        self.setup = setup
        self.floor = floor
        self.network = network = setup.network
        #: The bound on the objective's handle without the relaxation, and with it.
        self.plain_bound = 0 if network.objective is None else network.builder.ub(network.objective)
        self.bound = float(self.plain_bound)
        self.is_on_trial = True
        self.work = 0.0
        self.solved_at: list[float] = []
        #: The recent failures below the root, and those that only the relaxation saw.
        self.failures = self.conflicts = 0.0

    def note_root(self, relaxation: Relaxation) -> None:
        if self.network.objective is not None and not relaxation.is_broken:
            self.bound = min(self.bound, relaxation.root_bound)
            if relaxation.is_solved and self.setup.has_solution and self.tightness() < HOPELESS:
                self.is_on_trial = False

    def note_search(self, solutions: int, failures: int, conflicts: int, proved: int) -> None:
        self.bound -= proved
        self.solved_at += [self.network.search.work_units] * solutions
        self.failures = 0.9 * self.failures + failures
        self.conflicts = 0.9 * self.conflicts + conflicts

    def tightness(self) -> float:
        """From 0 to 1: how much of the gap it closes, or else how many of the failures it finds."""
        network = self.network
        if network.objective is None or not self.setup.has_solution:
            return self.conflicts / (self.failures + 10)
        best = network.builder.lb(network.objective) - 1
        if self.bound - best > 2 * (network.builder.ub(network.objective) - best + 1):
            return 0  # Another arm has a far better bound.
        # A bound from wide domains alone would flatter it.
        gap = min(self.plain_bound - best, max(abs(best), abs(self.bound)))
        return min(max(1 - (self.bound - best) / max(gap, 1), 0), 1)

    def share(self) -> float:
        now = self.network.search.work_units
        self.solved_at = [work for work in self.solved_at if 2 * work > now]
        share: float = LEAST_SHARE + MOST_SHARE * self.tightness() ** 4
        if self.is_on_trial:
            share = max(share, TRIAL_SHARE * (TRIAL_WORK / max(self.work, TRIAL_WORK)) ** 0.5)
        return max(min(share + SOLUTION_SHARE * len(self.solved_at), MOST_SHARE), self.floor)
