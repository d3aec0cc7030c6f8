"""The policies that ignore rewards. Under perturbation, arm 0 is the heuristic and 1 is random."""

from random import Random


class Only:
    def select(self) -> int:
        return 0

    def update(self, arm: int, reward: float) -> None:
        pass


class Uniform(Only):
    def __init__(self, arms: int, random: Random) -> None:
        self.arms = arms
        self.random = random

    def select(self) -> int:
        return self.random.randrange(self.arms)


class Static(Only):
    def __init__(self, epsilon: float, random: Random) -> None:
        self.epsilon = epsilon
        self.random = random

    def select(self) -> int:
        return int(self.random.random() < self.epsilon)


class Sampling(Only):
    """Random runs first, to give the heuristic its first scores (Grimes and Wallace, 2007)."""

    RUNS = 40

    def __init__(self) -> None:
        self.selections = 0

    def select(self) -> int:
        self.selections += 1
        return int(self.selections <= self.RUNS)
