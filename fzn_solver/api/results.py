"""What a solve gives back."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from itertools import islice

from fzn_solver.flatzinc.model import Model
from fzn_solver.flatzinc.output import is_boolean

#: An array is a flat list, row by row.
Values = dict[str, int | list[int]]


class Status(StrEnum):
    OPTIMAL = "optimal"
    ALL_SOLUTIONS = "all_solutions"
    #: There is a solution, and there may be more or better ones.
    SATISFIED = "satisfied"
    UNSATISFIABLE = "unsatisfiable"
    UNKNOWN = "unknown"


@dataclass(frozen=True)
class Solution:
    values: Values
    objective: int | None


@dataclass(frozen=True)
class Result:
    """`values` and `objective` are those of the last solution; without one, empty and None."""

    status: Status
    values: Values
    objective: int | None
    statistics: Mapping[str, int | float | str]
    warnings: Sequence[str]


def status_of(last: Solution | None, is_exhausted: bool) -> Status:
    if last is None:
        return Status.UNSATISFIABLE if is_exhausted else Status.UNKNOWN
    if not is_exhausted:
        return Status.SATISFIED
    return Status.ALL_SOLUTIONS if last.objective is None else Status.OPTIMAL


def named(model: Model, numbers: Sequence[int]) -> Values:
    """`numbers` are the values of `Model.output_operands()`."""
    typed = (
        bool(number) if is_boolean(operand) else number
        for operand, number in zip(model.output_operands(), numbers, strict=True)
    )
    return {
        name: next(typed) if index_sets is None else list(islice(typed, len(operands)))
        for name, operands, index_sets in model.outputs
    }
