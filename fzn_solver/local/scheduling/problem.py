"""A pure scheduling problem. Its nodes are times, and node 0 is always at zero."""

from typing import NamedTuple

#: No time, lag or demand is beyond this, so that sums of them cannot overflow.
HORIZON = 2**40
MOST_NODES = 20_000


class Task(NamedTuple):
    node: int
    #: It starts this long after its node.
    offset: int
    duration: int
    demand: int


class Resource(NamedTuple):
    tasks: list[Task]
    capacity: int


class Sequence(NamedTuple):
    """Nodes that come one after another, with a lag that depends on both, as a setup time does."""

    nodes: list[int]
    #: By the places in `nodes` of the earlier and the later.
    lags: list[list[int]]


class Problem(NamedTuple):
    releases: list[int]
    deadlines: list[int]
    #: The cost is the sum of the times by these.
    weights: list[int]
    #: `(before, after, lag)`. They form no cycle.
    arcs: list[tuple[int, int, int]]
    #: Those that would close one, as greatest time lags do. A schedule is only checked for them.
    back_arcs: list[tuple[int, int, int]]
    #: A machine has capacity 1.
    resources: list[Resource]
    sequences: list[Sequence]
    #: `(node, first, last)`: times that it cannot have.
    holes: list[tuple[int, int, int]]

    def cost(self, times: list[int]) -> int:
        return sum(weight * time for weight, time in zip(self.weights, times, strict=True))
