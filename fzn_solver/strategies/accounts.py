"""Who got the work, and what came of it."""

from collections.abc import Generator
from typing import NamedTuple

from fzn_solver.engine.search import Search
from fzn_solver.strategies.strategy import Report, Run, Statistics, Work

#: What choosing an arm and setting up its slice costs, in work units.
SLICE_OVERHEAD = 2e-5
MOST_GAINS = 100_000


class Yield(NamedTuple):
    work: float
    solutions: int
    #: In the objective's handle.
    gain: int
    #: What the arm itself reported.
    progress: float


class Gain(NamedTuple):
    #: Solutions are numbered from 1. That of a neighbourhood is listed for its kind and its arm.
    solution: int
    size: int
    work_units: float
    finder: str


class Accounts:
    def __init__(self, search: Search) -> None:
        self.search = search
        #: Work, solutions and gain.
        self.totals: dict[str, tuple[float, int, int]] = {}
        #: The rest is for continuous search. The slices that have begun, outermost first, each with
        #: the work units at which its arm's total would have been 0.
        self.under_way: dict[str, float] = {}
        self.gains: list[Gain] = []
        #: By opening, the number of its solution; 0 if it failed while there was none to beat.
        self.openings: dict[str, int] = {}
        #: By arm, its rewards for anything but solutions.
        self.proofs: dict[str, float] = {}
        #: By kind of neighbourhood, the share of the variables that it freed at its last gain.
        self.sizes: dict[str, float] = {}

    def follow(self, name: str, work: Work) -> Generator[Run, Report, Yield]:
        """Pass a slice's runs on, and note what they did."""
        before, solutions, gain = self.search.work_units, 0, 0
        spent, found, gained = self.totals.get(name, (0.0, 0, 0))
        self.under_way[name] = before - spent
        self.search.spend(SLICE_OVERHEAD)
        try:
            run = next(work)
            while True:
                report = yield run
                solutions, gain = solutions + report.solutions, gain + report.gain
                if report.gain and len(self.gains) < MOST_GAINS:
                    search = self.search
                    self.gains.append(Gain(search.solutions, report.gain, search.work_units, name))
                # The solve may end before the slice does.
                so_far = self.search.work_units - before
                self.totals[name] = spent + so_far, found + solutions, gained + gain
                run = work.send(report)
        except StopIteration as end:
            outcome = Yield(self.search.work_units - before, solutions, gain, end.value or 0)
        self.totals[name] = spent + outcome.work, found + solutions, gained + gain
        del self.under_way[name]
        return outcome

    def statistics(self) -> Statistics:
        """Safe to call from another thread."""
        statistics: Statistics = {}
        for name, (work, solutions, gain) in self.totals.copy().items():
            statistics[f"arm_{name}_work"] = work
            statistics[f"arm_{name}_solutions"] = solutions
            statistics[f"arm_{name}_gain"] = gain
        return statistics
