"""The arms that go by what has been in conflicts."""

from fzn_solver.engine.brancher import Brancher
from fzn_solver.heuristics.vsids import PooledVsids
from fzn_solver.strategies.arms.arm import Slice, Work
from fzn_solver.strategies.arms.complete import CompleteArm


class Activity(CompleteArm):
    ends_on_poor_clauses = True

    def branchers(self) -> list[Brancher]:
        return []


class Pooled(Activity):
    def branchers(self) -> list[Brancher]:
        pooled = PooledVsids(self.setup.guide)
        self.setup.network.search.observe(pooled)
        return [pooled]


class OwnScores(Activity):
    """Its scores cost too much to keep through the other arms' runs."""

    scores: Brancher

    def work(self, given: Slice) -> Work:
        self.setup.network.search.observe(self.scores)
        yield from super().work(given)
        self.setup.network.search.ignore(self.scores)
        return 0


class Lrb(OwnScores):
    def branchers(self) -> list[Brancher]:
        # The imports are here so that a solve which ends early does without them.
        from fzn_solver.heuristics.learning_rate import LearningRate

        self.scores = LearningRate(self.setup.guide, self.setup.network.search)
        return [self.scores]


class Fds(OwnScores):
    def branchers(self) -> list[Brancher]:
        from fzn_solver.heuristics.failure_directed import FailureDirected

        self.scores = FailureDirected(self.setup.guide)
        return [self.scores]
