"""The policies that seek the best arm (Koriche and others, 2022). Only last rewards count."""

from collections.abc import Iterator
from itertools import cycle, repeat


class ByLastRewards:
    def __init__(self, arms: int) -> None:
        self.rewards = [0.0] * arms
        self.plays = self.schedule()

    def schedule(self) -> Iterator[int]:
        """Goes on from each arm only once its reward is in."""
        raise NotImplementedError

    def select(self) -> int:
        return next(self.plays)

    def update(self, arm: int, reward: float) -> None:
        self.rewards[arm] = reward


class SingleTournament(ByLastRewards):
    """AST. Luby's sequence walks a binary tree, children first. The arms take turns at the leaves,
    and the better of two children plays at their parent, `repeats` times at each place.
    """

    def __init__(self, arms: int, repeats: int) -> None:
        super().__init__(arms)
        self.repeats = repeats

    def schedule(self) -> Iterator[int]:
        # The height and the winner of each subtree that still waits for its sibling.
        waiting: list[tuple[int, int]] = []
        for leaf in cycle(range(len(self.rewards))):
            height, arm = 0, leaf
            yield from repeat(arm, self.repeats)
            while waiting and waiting[-1][0] == height:
                height, arm = height + 1, max(waiting.pop()[1], arm, key=self.rewards.__getitem__)
                yield from repeat(arm, self.repeats)
            waiting.append((height, arm))


class SuccessiveHalving(ByLastRewards):
    """ASH: halve the arms until one is left, play it, and start again with twice the budget."""

    def schedule(self) -> Iterator[int]:
        rounds = (len(self.rewards) - 1).bit_length()
        budget = len(self.rewards) * rounds
        while True:
            arms = list(range(len(self.rewards)))
            for _ in range(rounds):
                for arm in arms:
                    yield from repeat(arm, budget // (len(arms) * rounds))
                arms.sort(key=self.rewards.__getitem__, reverse=True)
                del arms[max(1, len(arms) // 2) :]
            yield arms[0]
            budget *= 2
