"""The arms that search the whole problem, each with a brancher of its own."""

from abc import abstractmethod

from fzn_solver.engine.brancher import Brancher
from fzn_solver.heuristics.combinators import FirstOf
from fzn_solver.heuristics.completion import with_last_conflict
from fzn_solver.options.plan import ArmPlan
from fzn_solver.strategies.arms.arm import Arm, Setup, Slice, Work
from fzn_solver.strategies.strategy import Run

#: A solution found within this many failures was easy, so the next one should aim higher.
EASY = 20


class CompleteArm(Arm):
    """Conflict activity decides what its own branchers leave open."""

    ends_on_poor_clauses = False

    def __init__(self, setup: Setup, plan: ArmPlan) -> None:
        super().__init__(setup, plan)
        self.has_glue = "glue" in setup.plan.switches and self.ends_on_poor_clauses
        brancher = with_last_conflict(
            FirstOf([*self.branchers(), *setup.activity]),
            setup.network,
            setup.annotated.choices,
            setup.plan.last_conflict,
        )
        self.step = setup.objective_step()
        first = [*([setup.glue] if self.has_glue else []), *([self.step] if self.step else [])]
        self.brancher = FirstOf([*first, brancher])

    @abstractmethod
    def branchers(self) -> list[Brancher]: ...

    def work(self, given: Slice) -> Work:
        """A restart for poor clauses does not end the slice, but a solution does."""
        left, is_optimising = given.cutoff, self.setup.network.objective is not None
        self.setup.glue.is_judging = self.has_glue
        while True:
            report = yield Run(self.brancher, (self.plan.name,), left, is_optimising)
            if self.step is not None:
                is_easy = report.solutions and report.failures <= EASY
                self.step.step = min(2 * report.gain, 2**62) if is_easy else 0
            if not (self.has_glue and left) or (report.solutions and is_optimising):
                break
            left = left._replace(size=left.size - report.failures)
            if left.size <= 0 or not report.failures:
                break
        self.setup.glue.is_judging = False
        return 0
