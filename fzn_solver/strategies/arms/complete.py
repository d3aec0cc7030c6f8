"""The arms that search the whole problem, each with a brancher of its own."""

from abc import abstractmethod

from fzn_solver.engine.brancher import Brancher
from fzn_solver.heuristics.combinators import FirstOf
from fzn_solver.heuristics.completion import with_last_conflict
from fzn_solver.options.plan import ArmPlan
from fzn_solver.strategies.arms.arm import Arm, Setup, Slice, Work
from fzn_solver.strategies.strategy import Run


class CompleteArm(Arm):
    """Conflict activity decides what its own branchers leave open."""

    ends_on_poor_clauses = False

    def __init__(self, setup: Setup, plan: ArmPlan) -> None:
        super().__init__(setup, plan)
        self.has_glue = "glue" in setup.plan.switches
        brancher = with_last_conflict(
            FirstOf([*self.branchers(), *setup.activity]),
            setup.network,
            setup.annotated.choices,
            setup.plan.last_conflict,
        )
        glue = [setup.glue] if self.has_glue and self.ends_on_poor_clauses else []
        step = [setup.objective_step] if setup.objective_step else []
        self.brancher = FirstOf([*glue, *step, brancher])

    @abstractmethod
    def branchers(self) -> list[Brancher]: ...

    def work(self, given: Slice) -> Work:
        """A restart for poor clauses does not end the slice."""
        left, is_optimising = given.cutoff, self.setup.network.objective is not None
        while True:
            report = yield Run(self.brancher, (self.plan.name,), left, is_optimising)
            if not (self.has_glue and left) or report.solutions:
                return report.solutions
            left = left._replace(size=left.size - report.failures)
            if left.size <= 0 or not report.failures:
                return 0
