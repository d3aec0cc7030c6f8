"""Free search: its complete arms take turns."""

from collections.abc import Generator
from contextlib import suppress

from fzn_solver.heuristics.combinators import FirstOf
from fzn_solver.strategies.arms.arm import Arm, Setup, Slice
from fzn_solver.strategies.restarts import cutoffs
from fzn_solver.strategies.strategy import Report, Run, Strategy

#: A solution found within this many failures was easy, so the next one should aim higher.
EASY = 20
EXPLORATION = 0.4


class Free(Strategy):
    def __init__(self, setup: Setup, arms: list[Arm]) -> None:
        self.setup = setup
        self.arms = arms
        self.policy = None
        plan = setup.plan
        if "bandit" in plan.switches:
            # Imported here so that a plain solve starts without them.
            from random import Random

            from fzn_solver.strategies.policies.regret import EpsilonGreedy

            exploration = 1 if plan.bandits.are_uniform else EXPLORATION
            self.policy = EpsilonGreedy(len(arms), exploration, Random(plan.seed))
            self.glue = setup.glue
        self.runs = self.take_turns()

    def next_run(self, last: Report | None) -> Run:
        return next(self.runs) if last is None else self.runs.send(last)

    def take_turns(self) -> Generator[Run, Report, None]:
        policy, rest = self.policy, FirstOf(self.setup.activity)
        for cutoff in cutoffs(self.setup.plan.restarts):
            for turn in range(len(self.arms)):
                arm = policy.select() if policy and all(policy.plays) else turn
                work = self.arms[arm].work(Slice(cutoff, rest))
                with suppress(StopIteration):
                    run = next(work)
                    while True:
                        run = work.send((yield from self.make(run, arm)))

    def make(self, run: Run, arm: int) -> Generator[Run, Report, Report]:
        """The run is repeated while its solutions come easily."""
        step = self.setup.objective_step
        if self.policy:
            run = run._replace(rate=self.reward)
        report = yield run
        while step is not None and report.solutions and report.failures <= EASY:
            step.step = min(2 * report.gain, 2**62)
            report = yield run
        if step is not None:
            step.step = 0
        if self.policy:
            self.policy.update(arm, report.reward or 0.0)
        return report

    def reward(self, report: Report) -> float:
        return 1.0 if report.solutions else self.glue.reward()
