"""The policies that seek the greatest total reward, as Paparrizou and Wattez (2020) give them."""

from math import exp, inf, log, sqrt
from random import Random


class ByMeans:
    """Plays the arm with the highest mean reward plus bonus; a tie goes to the first."""

    def __init__(self, arms: int) -> None:
        self.plays = [0] * arms
        self.means = [0.0] * arms

    def bonus(self, run: int, plays: int) -> float:
        return 0.0

    def indices(self) -> list[float]:
        run = sum(self.plays) + 1
        pairs = zip(self.means, self.plays, strict=True)
        return [mean + self.bonus(run, plays) for mean, plays in pairs]

    def select(self) -> int:
        indices = self.indices()
        return indices.index(max(indices))

    def update(self, arm: int, reward: float) -> None:
        self.plays[arm] += 1
        self.means[arm] += (reward - self.means[arm]) / self.plays[arm]


class EpsilonGreedy(ByMeans):
    def __init__(self, arms: int, epsilon: float, random: Random) -> None:
        super().__init__(arms)
        self.epsilon = epsilon
        self.random = random

    def select(self) -> int:
        if self.random.random() < self.epsilon:
            return self.random.randrange(len(self.plays))
        return super().select()


class Ucb1(ByMeans):
    def bonus(self, run: int, plays: int) -> float:
        return sqrt(2 * log(run) / plays) if plays else inf


class Moss(ByMeans):
    def bonus(self, run: int, plays: int) -> float:
        return sqrt(4 / plays * log(max(1, run / (len(self.plays) * plays)))) if plays else inf


class Exp3:
    def __init__(self, arms: int, random: Random) -> None:
        self.random = random
        self.runs = 0
        self.estimates = [0.0] * arms
        self.probabilities = [1 / arms] * arms

    def select(self) -> int:
        return self.random.choices(range(len(self.estimates)), self.probabilities)[0]

    def update(self, arm: int, reward: float) -> None:
        self.runs += 1
        self.estimates[arm] += reward / self.probabilities[arm]
        # Taking off the highest changes no ratio, and keeps the powers from overflowing.
        highest = max(self.estimates)
        weights = [exp((estimate - highest) / sqrt(self.runs)) for estimate in self.estimates]
        total = sum(weights)
        self.probabilities = [weight / total for weight in weights]


class Thompson:
    def __init__(self, arms: int, random: Random) -> None:
        self.random = random
        self.shapes = [(1.0, 1.0)] * arms

    def select(self) -> int:
        draws = [self.random.betavariate(alpha, beta) for alpha, beta in self.shapes]
        return draws.index(max(draws))

    def update(self, arm: int, reward: float) -> None:
        alpha, beta = self.shapes[arm]
        self.shapes[arm] = alpha + reward, beta + 1 - reward
