"""A few good solutions that are unlike each other."""

from typing import NamedTuple

MOST_MEMBERS = 4
#: Two solutions are alike if they differ in less than this share of the variables.
LEAST_DISTANCE = 0.1


class Member(NamedTuple):
    objective: int
    #: By candidate.
    values: list[int]
    dump: bytes

    def differences(self, other: "Member") -> list[int]:
        pairs = enumerate(zip(self.values, other.values, strict=True))
        return [place for place, (own, others) in pairs if own != others]

    def is_like(self, other: "Member") -> bool:
        return len(self.differences(other)) <= LEAST_DISTANCE * len(self.values)


class Pool:
    def __init__(self) -> None:
        #: The best first.
        self.members: list[Member] = []

    def add(self, new: Member) -> None:
        """Of solutions that are alike, the best stays, and the newest on a tie."""
        alike = [member for member in self.members if member.is_like(new)]
        if all(member.objective <= new.objective for member in alike):
            members = [new, *(member for member in self.members if member not in alike)]
            self.members = sorted(members, key=lambda member: -member.objective)[:MOST_MEMBERS]
