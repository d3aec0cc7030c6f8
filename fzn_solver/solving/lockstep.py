"""Orders what threads do by their work, not by the clock, so that a seed repeats.

Each thread publishes its work as it goes. It reads only what the others sent before its *horizon*,
which trails its own work, and it waits until they have all passed that.
"""

import threading
from collections.abc import Callable
from heapq import heappop, heappush
from itertools import count
from math import inf
from typing import Generic, TypeVar

#: The horizon trails by these work units, and this share of the work. Less would mean more waiting.
LAG, LAG_SHARE = 0.01, 0.01

Event = TypeVar("Event")


def horizon_at(work: float) -> float:
    return work * (1 - LAG_SHARE) - LAG


class Lockstep(Generic[Event]):
    def __init__(self, threads: int, deliver: Callable[[Event], bool]) -> None:
        """`deliver` gets the events in the order of their work, and says if one ends the solve."""
        self.deliver = deliver
        self.clocks = [0.0] * threads
        self.events: list[tuple[float, int, int, Event]] = []
        self.serials = count()
        #: The work at which the solve ended.
        self.end = inf
        self.changed = threading.Condition()

    def post(self, place: int, work: float, event: Event) -> None:
        with self.changed:
            heappush(self.events, (work, place, next(self.serials), event))

    def advance(self, place: int, work: float) -> bool:
        """Returns whether the solve has ended within the thread's horizon."""
        horizon = horizon_at(work)
        with self.changed:
            self.publish(place, work)
            self.changed.wait_for(lambda: min(self.clocks) > horizon)
            return self.end <= horizon

    def leave(self, place: int) -> None:
        with self.changed:
            self.publish(place, inf)

    def publish(self, place: int, work: float) -> None:
        was_last = self.clocks[place] == min(self.clocks)
        self.clocks[place] = work
        if not was_last:
            return
        self.changed.notify_all()
        settled = min(self.clocks)
        while self.events and self.events[0][0] < settled and self.end == inf:
            when, _, _, event = heappop(self.events)
            if self.deliver(event):
                self.end = when
