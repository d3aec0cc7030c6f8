"""A complete strategy, and helpers that get more of the work while they get on."""

from abc import ABC, abstractmethod

from fzn_solver.engine.brancher import Brancher
from fzn_solver.engine.search import Search
from fzn_solver.strategies.strategy import Report, Run, Statistics, Strategy

#: What Python spends around a run, in units of the engine's work.
RUN_OVERHEAD = 1000
#: A helper's patience is this much work, and this share of its work up to its last success.
FIRST_PATIENCE, PATIENCE_SHARE = 2_000_000, 0.25


class Helper(ABC):
    @abstractmethod
    def next_run(self, rest: Brancher) -> Run:
        """`rest` decides whatever the helper leaves open."""

    @abstractmethod
    def review(self, report: Report, work: int) -> None:
        """Hear how that run went."""

    @abstractmethod
    def share(self) -> float:
        """The work that it asks for, for each unit of the main strategy's."""


class Appetite:
    """A share that halves each time the work since the last success grows by the patience."""

    def __init__(self, least: float, most: float) -> None:
        self.least, self.most = least, most
        self.work = self.fruitless = 0

    def note(self, work: int, is_success: bool) -> None:
        self.work += work
        self.fruitless = 0 if is_success else self.fruitless + work

    def share(self) -> float:
        patience = FIRST_PATIENCE + (self.work - self.fruitless) * PATIENCE_SHARE
        return max(self.least, self.most * 0.5 ** (self.fruitless / patience))


class Interleaved(Strategy):
    def __init__(self, search: Search, main: Strategy, helpers: list[Helper]) -> None:
        self.search = search
        self.main = main
        self.credits = dict.fromkeys(helpers, 0.0)
        self.main_run: Run | None = None
        #: Whose the last run was, if not the main strategy's.
        self.helper: Helper | None = None
        self.work = 0

    def next_run(self, last: Report | None) -> Run | None:
        spent, self.work = self.search.work - self.work + RUN_OVERHEAD, self.search.work
        if self.helper is None or last is None:
            for helper in self.credits:
                self.credits[helper] += spent * helper.share()
            self.main_run = self.main.next_run(last)
        else:
            self.credits[self.helper] -= spent
            self.helper.review(last, spent)
        self.helper = next((each for each, credit in self.credits.items() if credit > 0), None)
        if self.helper is None or self.main_run is None:
            return self.main_run
        return self.helper.next_run(self.main_run.brancher)

    def statistics(self) -> Statistics:
        return self.main.statistics()
