"""A float or a set, as the integers and Booleans that stand for it."""

from collections.abc import Sequence
from typing import NamedTuple

from fzn_solver.flatzinc.intset import IntSet
from fzn_solver.flatzinc.items import Variable


class Scaled(NamedTuple):
    """The float `variable / scale`."""

    variable: Variable
    scale: int
    #: How far rounding may have taken it from the value that the model's constants give.
    error: float = 0

    @property
    def operands(self) -> list[Variable]:
        return [self.variable]

    def value(self, numbers: Sequence[int]) -> float:
        return numbers[0] / self.scale

    def numbers(self, printed: str) -> list[int]:
        """The inverse of `value`, from text. Raises `ValueError`."""
        return [self.nearest(float(printed))]

    def nearest(self, value: float) -> int:
        top, bottom = value.as_integer_ratio()
        return (2 * top * self.scale + bottom) // (2 * bottom)


class Members(NamedTuple):
    """A set, as a Boolean for each element that it may have, in ascending order."""

    booleans: dict[int, Variable]

    @property
    def operands(self) -> list[Variable]:
        return list(self.booleans.values())

    def value(self, numbers: Sequence[int]) -> IntSet:
        return IntSet.of(e for e, is_in in zip(self.booleans, numbers, strict=True) if is_in)

    def numbers(self, printed: str) -> list[int]:
        low, dots, high = printed.partition("..")
        if dots:
            given = IntSet.between(int(low), int(high))
        else:
            given = IntSet.of(map(int, printed.strip("{}").replace(",", " ").split()))
        numbers = [int(e in given) for e in self.booleans]
        if sum(numbers) != given.size:
            raise ValueError(printed)
        return numbers


class Fixed(NamedTuple):
    constant: float | IntSet

    @property
    def operands(self) -> list[Variable]:
        return []

    def value(self, numbers: Sequence[int]) -> float | IntSet:
        return self.constant

    def numbers(self, printed: str) -> list[int]:
        return []


Cell = Scaled | Members | Fixed
