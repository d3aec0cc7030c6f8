"""What a solve gives back."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from fzn_solver.flatzinc.intset import IntSet
from fzn_solver.flatzinc.model import Model
from fzn_solver.flatzinc.output import user_values

Value = int | float | set[int]
#: In FlatZinc, a Value or a flat list of them. A MiniZinc model adds enums and nested lists.
Values = dict[str, Any]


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
    objective: int | float | None


@dataclass(frozen=True)
class Result:
    """`values` and `objective` are those of the last solution; without one, empty and None."""

    status: Status
    values: Values
    objective: int | float | None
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
    values: Values = {}
    for output, shown in zip(model.outputs, user_values(model.outputs, numbers), strict=True):
        own: list[Value] = [set(each) if isinstance(each, IntSet) else each for each in shown]
        values[output.name] = own[0] if output.index_sets is None else own
    return values
