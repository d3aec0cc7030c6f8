"""Shares out work by the reward that each arm has lately earned for each unit of it."""

from collections.abc import Sequence
from math import inf

#: Rewards are forgotten by half over this much work, and this share of all the work so far.
HALF_LIFE, MEMORY = 0.02, 0.2
#: The evidence, in rewards, that an arm is as good as the others until it shows otherwise.
DOUBT = 1.0
GREED = 2
#: No arm's record moves its weight by more than these factors.
LEAST_FACTOR, MOST_FACTOR = 0.08, 20.0
#: Until an arm has earned this much in all, its weight fades as it works, down to this factor.
LEAST_EARNED, UNPROVEN_FACTOR = 0.5, 0.2


class Learner:
    """An arm's share is its weight, times a power of its reward rate over the average rate.

    The scale of the rewards cancels out, and without any the weights alone decide.
    """

    def __init__(
        self,
        weights: Sequence[float],
        is_uniform: bool,
        floors: Sequence[float] = (),
        ceilings: Sequence[float] = (),
        trials: Sequence[float] = (),
    ) -> None:
        """An arm has its floor, and at most its ceiling of the rest. Uniform is the control."""
        self.weights = [1.0] * len(weights) if is_uniform else list(weights)
        self.is_uniform = is_uniform
        self.floors = list(floors) or [0.0] * len(weights)
        self.ceilings = list(ceilings) or [1.0] * len(weights)
        #: An arm that has never gained has half its weight once it has had this much work.
        self.trials = list(trials) if trials and not is_uniform else [inf] * len(weights)
        self.earned = [0.0] * len(weights)
        self.spent = [0.0] * len(weights)
        self.rewards = [0.0] * len(weights)
        self.works = [0.0] * len(weights)
        self.credits = [0.0] * len(weights)
        self.elapsed = 0.0
        self.ready: Sequence[int] = range(len(weights))

    def choose(self, ready: Sequence[int] | None = None) -> int:
        """The arm that is owed most work."""
        if ready is not None:
            self.ready = ready
        return max(self.ready, key=self.credits.__getitem__)

    def is_wanted(self, arm: int) -> bool:
        """Whether it may ever give the arm work."""
        return True

    def update(self, arm: int, work: float, reward: float) -> None:
        self.record(arm, work, reward)
        self.credits[arm] -= work
        for each, share in zip(self.ready, self.shares(), strict=True):
            self.credits[each] += work * share

    def record(self, arm: int, work: float, reward: float) -> None:
        self.elapsed += work
        kept = 0.5 ** (work / (HALF_LIFE + MEMORY * self.elapsed))
        self.rewards = [each * kept for each in self.rewards]
        self.works = [each * kept for each in self.works]
        self.rewards[arm] += reward
        self.works[arm] += work
        self.earned[arm] += reward
        self.spent[arm] += work

    def shares(self) -> list[float]:
        """Of the arms that are ready."""
        return self.shares_among(self.ready)

    def shares_among(self, ready: Sequence[int]) -> list[float]:
        rate = 0 if self.is_uniform else sum(self.rewards) / (sum(self.works) or 1)
        weights = []
        for arm in ready:
            ratio = (self.rewards[arm] + DOUBT) / (rate * self.works[arm] + DOUBT) if rate else 1
            factor = ratio**GREED
            if self.earned[arm] < LEAST_EARNED:
                factor *= max(1 / (1 + self.spent[arm] / self.trials[arm]), UNPROVEN_FACTOR)
            weights.append(self.weights[arm] * min(max(factor, LEAST_FACTOR), MOST_FACTOR))
        for place, arm in enumerate(ready):
            if (ceiling := self.ceilings[arm]) < 1 and len(weights) > 1:
                others = sum(weights) - weights[place]
                weights[place] = min(weights[place], others * ceiling / (1 - ceiling))
        floors = [self.floors[arm] for arm in ready]
        spare = (1 - sum(floors)) / sum(weights)
        return [floor + spare * weight for floor, weight in zip(floors, weights, strict=True)]


class GainScale:
    """Rates a gain in the objective against the recent ones, so that any units will do."""

    def __init__(self) -> None:
        self.usual = 0.0

    def reward(self, gain: float) -> float:
        if gain <= 0:
            return 0
        self.usual += (gain - self.usual) * (0.2 if self.usual else 1)
        return float((gain / self.usual) ** 0.5)
