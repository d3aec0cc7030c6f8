"""Walks through solutions that are as good as the best, or nearly, in search of a better one.

The first engine can never see these, since it holds the best objective at its root. So the walk has
an engine of its own, where the objective's bound is only a decision.
"""

from contextlib import suppress

from fzn_solver.errors import Stopped
from fzn_solver.heuristics.combinators import FirstOf, Replay
from fzn_solver.options.plan import ArmPlan
from fzn_solver.strategies.arms.arm import Arm, Setup, Slice, Work
from fzn_solver.strategies.lns.walker import Walker
from fzn_solver.strategies.strategy import Cutoff, Run

#: The second engine waits until the solve has done this many times the work of posting it.
PAYBACK = 5
#: It waits until the work has grown by this factor since another arm found a solution.
STALL = 1.4
MOST_HANDLES = 2_000_000
REPLAY = Cutoff(30, "failures")


class Walk(Arm):
    def __init__(self, setup: Setup, plan: ArmPlan) -> None:
        super().__init__(setup, plan)
        self.fits = setup.network.builder.handle_count() < MOST_HANDLES
        self.walker: Walker | None = None
        assert setup.annotated.incumbent is not None
        self.best = setup.annotated.incumbent
        #: The last solution that it has seen, and the work at which another arm last found one.
        self.version, self.overtaken_at = -1, 0.0

    def is_ready(self) -> bool:
        work = self.setup.network.search.work_units
        if self.version != self.best.version:
            self.version, self.overtaken_at = self.best.version, work
        if work < STALL * self.setup.plan.engine.limits.payback * self.overtaken_at:
            return False
        if self.walker is not None:
            return self.walker.can_improve()
        return self.fits and self.setup.has_done(PAYBACK)

    def work(self, given: Slice) -> Work:
        search = self.setup.network.search
        if self.walker is None:
            search.spend(self.setup.posting_work)
            # The first engine's next run sees the stop, and ends the solve in the usual way.
            with suppress(Stopped):
                self.walker = Walker(self.setup)
            return 0
        walker = self.walker
        before = walker.search.work_units
        is_better = walker.step()
        search.spend(walker.search.work_units - before)
        if is_better:
            brancher = FirstOf([Replay(walker.current, walker.shared_handles), given.rest])
            yield Run(brancher, (self.plan.name,), REPLAY, ends_at_solution=True, is_counted=True)
            self.version = self.best.version
        return 0
