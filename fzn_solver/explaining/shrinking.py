"""Shrinks a conflict until no member can be left out."""

from collections import deque
from collections.abc import Hashable, Iterator, Sequence

from fzn_solver.explaining.oracle import Oracle

#: A question gets this many times the work of finding the first conflict, and at least so much.
#: One that stays open waits until the others have been asked, and then gets that factor more.
GROWTH, LEAST_WORK = 4, 0.5


class Shrinking:
    """Deletes whole groups first, so that the conflict names few of the model's items."""

    def __init__(
        self, oracle: Oracle, conflict: list[int], groupings: Sequence[Sequence[Hashable]]
    ) -> None:
        """Each grouping gives the group of each constraint. The coarsest comes first."""
        self.oracle = oracle
        self.conflict = conflict
        self.engine_members = len(oracle.switches)
        self.groupings = [*groupings, range(len(oracle.switches))]
        #: Without any one of these sets, the rest of the conflict can hold.
        self.needed: set[frozenset[int]] = set()
        self.work_units = self.first_work_units = max(GROWTH * oracle.work_units, LEAST_WORK)

    @property
    def needed_count(self) -> int:
        return sum(frozenset([member]) in self.needed for member in self.conflict)

    def steps(self) -> Iterator[None]:
        """Yields after each question, and ends when the conflict is minimal."""
        while self.needed_count < len(self.conflict):
            for grouping in self.groupings:
                if 2 * len(self.conflict) < self.engine_members:
                    self.oracle = self.oracle.confined_to(self.conflict)
                    self.engine_members = len(self.conflict)
                yield from self.sweep(grouping)
            self.work_units *= GROWTH

    def sweep(self, grouping: Sequence[Hashable]) -> Iterator[None]:
        groups: dict[Hashable, set[int]] = {}
        for member in self.conflict:
            groups.setdefault(grouping[member], set()).add(member)
        # Free search gives no core, so each success doubles the number that go at once.
        pending, stride = deque(groups.values()), 1
        while pending:
            members = set(self.conflict)
            taken = [pending.popleft() & members for _ in range(min(stride, len(pending)))]
            taken = [group for group in taken if group and frozenset(group) not in self.needed]
            if not taken:
                continue
            left_out = frozenset[int]().union(*taken)
            rest = [member for member in self.conflict if member not in left_out]
            answer = self.oracle.ask(rest, self.work_units)
            if isinstance(answer, list):
                self.conflict, stride = answer, 2 * stride
            elif len(taken) > 1:
                pending.extendleft(reversed(taken))
                stride = len(taken) // 2
            else:
                stride = 1
                if answer:
                    self.needed.add(left_out)
            yield
