"""Who got the work, and what came of it."""

from collections.abc import Generator
from typing import NamedTuple

from fzn_solver.engine.search import Search
from fzn_solver.strategies.strategy import Report, Run, Statistics, Work

#: What choosing an arm and setting up its slice costs, in work units.
SLICE_OVERHEAD = 2e-5


class Yield(NamedTuple):
    work: float
    solutions: int
    #: In the objective's handle.
    gain: int
    #: What the arm itself reported.
    progress: float


class Accounts:
    def __init__(self, search: Search) -> None:
        self.search = search
        #: Work, solutions and gain.
        self.totals: dict[str, tuple[float, int, int]] = {}

    def follow(self, name: str, work: Work) -> Generator[Run, Report, Yield]:
        """Pass a slice's runs on, and note what they did."""
        before, solutions, gain = self.search.work_units, 0, 0
        spent, found, gained = self.totals.get(name, (0.0, 0, 0))
        self.search.spend(SLICE_OVERHEAD)
        try:
            run = next(work)
            while True:
                report = yield run
                solutions, gain = solutions + report.solutions, gain + report.gain
                # The solve may end before the slice does.
                so_far = self.search.work_units - before
                self.totals[name] = spent + so_far, found + solutions, gained + gain
                run = work.send(report)
        except StopIteration as end:
            outcome = Yield(self.search.work_units - before, solutions, gain, end.value or 0)
        self.totals[name] = spent + outcome.work, found + solutions, gained + gain
        return outcome

    def statistics(self) -> Statistics:
        """Safe to call from another thread."""
        statistics: Statistics = {}
        for name, (work, solutions, gain) in self.totals.copy().items():
            statistics[f"arm_{name}_work"] = work
            statistics[f"arm_{name}_solutions"] = solutions
            statistics[f"arm_{name}_gain"] = gain
        return statistics
