"""The learner of free search, for threads that share out its arms."""

from collections import deque
from collections.abc import Sequence
from typing import NamedTuple

from fzn_solver.options.plan import Seat
from fzn_solver.strategies.learner import Learner

#: A copy of an arm is set up once the arm is owed this much of one more thread.
LEAST_FOR_COPY = 0.3
#: The first thread gives at most this share to neighbourhoods, and only what no other can give.
MOST_FROM_PROOF = 0.5
#: In threads. Each keeps a little of the arms that all have, so that it is never idle.
LEAST_COMMON = 0.03
MOST_UNREAD = 1000


class Efforts(NamedTuple):
    """One thread's news. Arms are known by their places, which are the same in every thread."""

    sender: int
    ready: Sequence[int]
    #: By arm, work and reward.
    spent: dict[int, tuple[float, float]]


class Team:
    """Where a thread's learner and its link to the other threads meet."""

    def __init__(self, seat: Seat) -> None:
        self.seat = seat
        self.ready: Sequence[int] = ()
        self.spent: dict[int, tuple[float, float]] = {}
        self.heard: deque[Efforts] = deque(maxlen=MOST_UNREAD)
        #: By how much the others have lowered the objective's ceiling, until that is asked.
        self.lowered = 0

    def take_efforts(self) -> Efforts:
        spent, self.spent = self.spent, {}
        return Efforts(self.seat.place, self.ready, spent)

    def take_lowered(self) -> int:
        lowered, self.lowered = self.lowered, 0
        return lowered


class TeamLearner(Learner):
    """It learns from every thread's slices, and gives its own thread a part of each arm's share.

    An arm with a home has that thread first, and then the next ones. The complete search, which is
    the last arm, and neighbourhoods fill what is left.
    """

    def join(self, team: Team, names: Sequence[str]) -> None:
        self.team, seat = team, team.seat
        self.homes = [seat.homes.get(name) for name in names]
        #: By arm with a home that this thread may have, how many threads come before this one.
        self.ranks = {
            arm: rank
            for arm, home in enumerate(self.homes)
            if home is not None and (rank := home.rank(seat)) is not None
        }
        self.ready_elsewhere: dict[int, Sequence[int]] = {}
        #: By arm, the threads that the team owes it.
        self.demands: dict[int, float] = {}

    def is_wanted(self, arm: int) -> bool:
        if self.homes[arm] is None:
            return True
        rank = self.ranks.get(arm)
        return rank is not None and (not rank or self.demands.get(arm, 0) > rank + LEAST_FOR_COPY)

    def update(self, arm: int, work: float, reward: float) -> None:
        team = self.team
        while team.heard:
            efforts = team.heard.popleft()
            self.ready_elsewhere[efforts.sender] = efforts.ready
            for other, spent in efforts.spent.items():
                self.record(other, *spent)
        worked, earned = team.spent.get(arm, (0, 0))
        team.spent[arm], team.ready = (worked + work, earned + reward), self.ready
        super().update(arm, work, reward)

    def shares(self) -> list[float]:
        seat = self.team.seat
        ready = sorted(set(self.ready).union(*self.ready_elsewhere.values()))
        pairs = zip(ready, self.shares_among(ready), strict=True)
        self.demands = demands = {arm: seat.size * share for arm, share in pairs}
        parts = {
            arm: min(max(demands[arm] - self.ranks[arm], 0), 1)
            for arm in self.ready
            if arm in self.ranks
        }
        common = self.common_parts(max(1 - sum(parts.values()), LEAST_COMMON))
        weights = [parts.get(arm, common.get(arm, 0)) for arm in self.ready]
        total = sum(weights)
        return [weight / total for weight in weights]

    def common_parts(self, room: float) -> dict[int, float]:
        complete, seat = len(self.homes) - 1, self.team.seat
        others = [arm for arm in self.ready if self.homes[arm] is None and arm != complete]
        if not others:
            return {complete: room}
        on_first = sum(
            min(demand, 1)
            for arm, demand in self.demands.items()
            if (home := self.homes[arm]) is not None and home.place == 0
        )
        # What is left of the complete search's demand once the first thread is full.
        beyond = self.demands[complete] + on_first - 1
        if seat.place == 0:
            taken = min(max(-beyond, 0), MOST_FROM_PROOF * room)
        else:
            wanted = sum(self.demands[arm] for arm in others)
            taken = room * wanted / (wanted + max(beyond, LEAST_COMMON))
        return {complete: room - taken} | dict.fromkeys(others, taken / len(others))
