"""Gives the linear relaxation slices of work, and waits between them as long as it deserves."""

from typing import TYPE_CHECKING

from fzn_solver.options.plan import ArmPlan
from fzn_solver.strategies.arms.arm import Arm, Setup, Slice, Work

if TYPE_CHECKING:
    from fzn_solver.strategies.relaxation.search import LpSearch

#: It starts after this many work units, and this many times the work of posting.
LEAST_WORK, PAYBACK = 0.08, 3
IMPORT_WORK = 0.005
#: A slice is this share of the work so far, times the arm's own share.
SLICE, LEAST_SLICE = 0.15, 0.002


class Lp(Arm):
    def __init__(self, setup: Setup, plan: ArmPlan) -> None:
        super().__init__(setup, plan)
        self.engine = setup.network.search
        self.payback = setup.plan.engine.limits.payback
        self.search: LpSearch | None = None
        #: The total of work units before which it takes no slice.
        self.resumes_at = 0 if plan.is_eager else LEAST_WORK * self.payback

    def is_ready(self) -> bool:
        if self.engine.work_units < self.resumes_at or not self.setup.has_done(PAYBACK):
            return False
        if self.setup.network.objective is None and self.engine.solutions:
            return False
        return self.search is None or not self.search.has_given_up

    def work(self, given: Slice) -> Work:
        before = self.engine.work_units
        if self.search is None:
            # Imported here so that a solve which ends early does without it.
            from fzn_solver.strategies.relaxation.search import LpSearch

            self.engine.spend(IMPORT_WORK * self.payback)
            self.search = LpSearch(self.setup, self.plan.floor)
        search = self.search
        yield from search.work(max(SLICE * search.worth.share() * before, LEAST_SLICE), given.rest)
        spent = self.engine.work_units - before
        self.resumes_at = before + self.payback * spent / search.worth.share()
        return 0
