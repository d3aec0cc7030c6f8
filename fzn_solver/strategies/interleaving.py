"""A complete strategy, and arms beside it that get more of the work while they get on."""

from fzn_solver.engine.search import Search
from fzn_solver.strategies.arms.arm import Arm, Slice
from fzn_solver.strategies.restarts import cutoffs
from fzn_solver.strategies.strategy import Report, Run, Runs, Statistics, Strategy

#: What Python spends around a run, in units of the engine's work.
RUN_OVERHEAD = 1000
#: An arm's patience is this much work, and this share of its work up to its last success.
FIRST_PATIENCE, PATIENCE_SHARE = 2_000_000, 0.25


class WorkShare:
    """A share that halves each time the work since the last success grows by the patience."""

    def __init__(self, arm: Arm) -> None:
        self.arm = arm
        shares: tuple[float, float] = arm.plan.shares or (1, 1)
        self.least, self.most = shares
        self.cutoffs = cutoffs(arm.plan.restarts)
        self.work = self.fruitless = 0
        self.credit = 0.0

    def earn(self, work: int) -> None:
        """For work that the complete search has done."""
        if self.arm.is_ready():
            patience = FIRST_PATIENCE + (self.work - self.fruitless) * PATIENCE_SHARE
            self.credit += work * max(self.least, self.most * 0.5 ** (self.fruitless / patience))

    def spend(self, work: int, gain: float) -> None:
        self.credit -= work
        self.work += work
        self.fruitless = 0 if gain else self.fruitless + work


class Interleaved(Strategy):
    def __init__(self, search: Search, main: Strategy, arms: list[Arm]) -> None:
        self.search = search
        self.main = main
        self.shares = [WorkShare(arm) for arm in arms]
        self.work = 0
        self.runs = self.interleave()

    def next_run(self, last: Report | None) -> Run | None:
        try:
            return next(self.runs) if last is None else self.runs.send(last)
        except StopIteration:
            return None

    def interleave(self) -> Runs:
        report = None
        while True:
            spent = self.work_since()
            for share in self.shares:
                share.earn(spent)
            run = self.main.next_run(report)
            if run is None:
                return
            for share in self.shares:
                while share.credit > 0:
                    gain = yield from share.arm.work(Slice(next(share.cutoffs), run.brancher))
                    share.spend(self.work_since(), gain)
            report = yield run

    def work_since(self) -> int:
        before, self.work = self.work, self.search.work
        return self.work - before + RUN_OVERHEAD

    def statistics(self) -> Statistics:
        return self.main.statistics()
