"""Chooses the floating-point solver of a relaxation."""

from collections.abc import Callable
from functools import partial
from importlib import import_module

from fzn_solver.lp.matrix import Matrix
from fzn_solver.lp.relaxation import Relaxation
from fzn_solver.lp.simplex import Simplex
from fzn_solver.lp.solver import Solver
from fzn_solver.strategies.arms.arm import Setup

#: The inverse of the simplex takes time and memory in the square of its rows.
MOST_SIMPLEX_ROWS, MOST_HIGHS_ROWS = 1500, 100_000
#: In work units. Nearly all of it is for numpy.
HIGHS_IMPORT = 0.2
#: After so many failures of a solver in a row, the next is tried.
MOST_BREAKS = 3


class Solvers:
    """The simplex comes first, and HiGHS takes over when that is full or keeps failing."""

    def __init__(self, setup: Setup, relaxation: Relaxation) -> None:
        self.setup = setup
        self.relaxation = relaxation
        self.make: Callable[[Matrix], Solver] = partial(Simplex, seed=setup.plan.seed % 2**64)
        relaxation.most_rows = MOST_SIMPLEX_ROWS
        self.has_tried_highs = False
        self.breaks = 0.0
        self.renew()

    @property
    def are_spent(self) -> bool:
        return self.breaks >= MOST_BREAKS and self.has_tried_highs

    def renew(self) -> None:
        self.relaxation.use(self.make)
        self.open_count = self.relaxation.open_count

    def review(self, share: float) -> None:
        """After each run, given the share of the work that the relaxation is worth."""
        relaxation, search = self.relaxation, self.setup.network.search
        is_broken = relaxation.is_broken
        self.breaks = self.breaks + 1 if is_broken else max(self.breaks - 0.1, 0)
        wants_highs = relaxation.is_full or self.breaks >= MOST_BREAKS
        cost = HIGHS_IMPORT * self.setup.plan.engine.limits.payback
        if wants_highs and not self.has_tried_highs and search.work_units * share >= cost:
            search.spend(cost)
            self.try_highs()
        elif is_broken or 2 * relaxation.open_count < self.open_count:
            self.renew()

    def try_highs(self) -> None:
        from fzn_solver.lp.highs import Highs

        self.has_tried_highs = True
        try:
            highspy = import_module("highspy")
        except Exception:  # A broken installation may raise anything.
            return
        self.make = partial(Highs, highspy=highspy)
        self.relaxation.most_rows, self.breaks = MOST_HIGHS_ROWS, 0
        self.renew()
