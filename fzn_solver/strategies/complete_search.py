"""The part of a plan that can finish a proof, in slices."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Generator
from functools import cached_property
from typing import TYPE_CHECKING

from fzn_solver.engine.brancher import Brancher
from fzn_solver.heuristics.combinators import FirstOf
from fzn_solver.options.plan import ArmPlan
from fzn_solver.strategies.accounts import Yield
from fzn_solver.strategies.arms.arm import Arm, Setup, Slice, Work
from fzn_solver.strategies.learner import GainScale, Learner
from fzn_solver.strategies.restarts import cutoffs
from fzn_solver.strategies.strategy import Report, Run, Statistics, Strategy

if TYPE_CHECKING:
    from fzn_solver.engine.vivification import Vivifier

Turn = Generator[Run, Report, Yield]

#: So many conflicts of the usual tightness earn as much as a better solution.
CONFLICTS_BY_REWARD = 300
EXPLORATION = 0.4
#: Vivification has up to this share of the arms' work, beyond the first so many units.
VIVIFYING_SHARE, VIVIFYING_START = 0.1, 0.05


class CompleteSearch(ABC):
    #: Decides what another arm leaves open.
    rest: Brancher

    @abstractmethod
    def work(self) -> Turn: ...

    def weigh_anew(self, weights: list[float]) -> None:  # noqa: B027 (only free search has any)
        """Those of its arms."""

    def statistics(self) -> Statistics:
        return {}


class FreeSearch(CompleteSearch):
    """A learner chooses among its arms, by their solutions and by how tight their clauses are."""

    def __init__(self, setup: Setup, make: Callable[[ArmPlan], Arm]) -> None:
        self.setup = setup
        self.make = make
        self.plans = arms = [arm for arm in setup.plan.arms if arm.is_complete]
        #: Each is made for its first slice.
        self.arms: dict[int, Arm] = {}
        self.ready = list(range(len(arms)))
        self.rest = FirstOf(setup.activity)
        self.cutoffs = [cutoffs(arm.restarts) for arm in arms]
        plan = setup.plan
        self.learner = Learner([arm.weight for arm in arms], plan.bandits.are_uniform)
        self.scale = GainScale()
        self.conflicts, self.tightness = 0, 0.0
        self.vivifies = "vivify" in plan.switches and setup.network.builder.learning
        self.vivifying_credit = -VIVIFYING_SHARE * VIVIFYING_START * plan.engine.limits.payback
        self.policy = None
        if "bandit" in plan.switches:
            # Imported here so that a plain solve starts without them.
            from random import Random

            from fzn_solver.strategies.policies.regret import EpsilonGreedy

            exploration = 1 if plan.bandits.are_uniform else EXPLORATION
            self.policy = EpsilonGreedy(len(arms), exploration, Random(plan.seed))

    def weigh_anew(self, weights: list[float]) -> None:
        self.learner = Learner(weights, self.learner.is_uniform)

    def choose(self) -> int:
        """An arm that is not ready when it is made has nothing to do in this model."""
        while True:
            chosen = self.learner.choose(self.ready)
            if self.policy is not None:
                unplayed = [arm for arm in self.ready if not self.policy.plays[arm]]
                wanted = unplayed[0] if unplayed else self.policy.select()
                chosen = wanted if wanted in self.ready else chosen
            if chosen not in self.arms:
                self.arms[chosen] = self.make(self.plans[chosen])
            if self.arms[chosen].is_ready():
                return chosen
            self.ready.remove(chosen)

    def work(self) -> Turn:
        policy, glue, search = self.policy, self.setup.glue, self.setup.network.search
        chosen = self.choose()
        arm, failures, before = self.arms[chosen], search.failures, glue.tightness
        work = arm.work(Slice(next(self.cutoffs[chosen]), self.rest))
        outcome = yield from self.setup.accounts.follow(arm.plan.name, work)

        failures, tightness = search.failures - failures, glue.tightness - before
        self.conflicts += failures
        self.tightness += tightness
        usual = self.tightness / self.conflicts if tightness else 1
        reward = self.scale.reward(outcome.gain) + tightness / usual / CONFLICTS_BY_REWARD
        self.learner.update(chosen, outcome.work, reward)
        if policy is not None:
            share = tightness / (tightness + usual * failures) if tightness else 0.5
            policy.update(chosen, 1.0 if outcome.solutions else share)
        self.vivifying_credit += VIVIFYING_SHARE * outcome.work
        if self.vivifies and self.vivifying_credit > 0:
            vivifying = yield from self.setup.accounts.follow("vivify", self.vivify())
            self.vivifying_credit -= vivifying.work
            outcome = outcome._replace(work=outcome.work + vivifying.work)
        return outcome

    @cached_property
    def vivifier(self) -> "Vivifier":
        from fzn_solver.engine.vivification import Vivifier

        return Vivifier(self.setup.network.search)

    def vivify(self) -> Work:
        search = self.setup.network.search
        end = search.work_units + self.vivifying_credit
        while search.work_units < end and self.vivifier.vivify():
            pass
        yield from ()
        return 0


class OtherSearch(CompleteSearch):
    """Any strategy, a run at a time."""

    def __init__(self, setup: Setup, strategy: Strategy) -> None:
        self.setup = setup
        self.strategy = strategy
        self.advance(None)

    def advance(self, last: Report | None) -> None:
        run = self.strategy.next_run(last)
        assert run is not None
        self.run, self.rest = run, run.brancher

    def work(self) -> Turn:
        return (yield from self.setup.accounts.follow("+".join(self.run.arms[:1]), self.one_run()))

    def one_run(self) -> Work:
        self.advance((yield self.run))
        return 0

    def statistics(self) -> Statistics:
        return self.strategy.statistics()
