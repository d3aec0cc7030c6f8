"""Sets of integers, as sorted ranges."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator

#: Stands for `infinity` as a bound: one above the largest 64-bit integer.
INFINITY = 2**63


class IntSet:
    """An immutable set. `ranges` are inclusive, ascending, and neither touch nor overlap."""

    __slots__ = ("ranges",)

    def __init__(self, ranges: tuple[tuple[int, int], ...] = ()) -> None:
        self.ranges = ranges

    @staticmethod
    def between(low: int, high: int) -> "IntSet":
        return IntSet(((low, high),) if low <= high else ())

    @staticmethod
    def of(values: Iterable[int]) -> "IntSet":
        ranges: list[tuple[int, int]] = []
        for value in sorted(values):
            if ranges and value <= ranges[-1][1] + 1:
                ranges[-1] = (ranges[-1][0], value)
            else:
                ranges.append((value, value))
        return IntSet(tuple(ranges))

    @staticmethod
    def covering(ranges: Iterable[tuple[int, int]]) -> "IntSet":
        """The union of ranges, which may be empty, overlap, and come in any order."""
        merged: list[tuple[int, int]] = []
        for low, high in sorted(ranges):
            if low > high or low == INFINITY or high == -INFINITY:
                continue
            if merged and low <= merged[-1][1] + 1:
                merged[-1] = merged[-1][0], max(high, merged[-1][1])
            else:
                merged.append((low, high))
        return IntSet(tuple(merged))

    @property
    def low(self) -> int:
        return self.ranges[0][0]

    @property
    def high(self) -> int:
        return self.ranges[-1][1]

    @property
    def size(self) -> int:
        return sum(high - low + 1 for low, high in self.ranges)

    def complement(self) -> "IntSet":
        starts = [-INFINITY, *(high + 1 for _, high in self.ranges)]
        ends = [*(low - 1 for low, _ in self.ranges), INFINITY]
        return IntSet(tuple((a, b) for a, b in zip(starts, ends, strict=True) if a <= b))

    def __and__(self, other: "IntSet") -> "IntSet":
        ours, theirs = self.ranges, other.ranges
        common = []
        i = j = 0
        while i < len(ours) and j < len(theirs):
            low, high = max(ours[i][0], theirs[j][0]), min(ours[i][1], theirs[j][1])
            if low <= high:
                common.append((low, high))
            if ours[i][1] < theirs[j][1]:
                i += 1
            else:
                j += 1
        return IntSet(tuple(common))

    def __contains__(self, value: int) -> bool:
        after = bisect_right(self.ranges, (value, INFINITY))
        return after > 0 and value <= self.ranges[after - 1][1]

    def __iter__(self) -> Iterator[int]:
        for low, high in self.ranges:
            yield from range(low, high + 1)

    def __bool__(self) -> bool:
        return bool(self.ranges)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, IntSet) and self.ranges == other.ranges

    def __hash__(self) -> int:
        return hash(self.ranges)

    def __repr__(self) -> str:
        return f"IntSet({self.ranges})"


ALL_INTEGERS = IntSet.between(-INFINITY, INFINITY)
BOOLEANS = IntSet.between(0, 1)
