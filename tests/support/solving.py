"""Solving FlatZinc text inside the test's own process."""

from dataclasses import dataclass
from typing import get_args

from fzn_solver.engine.stop import StopFlag
from fzn_solver.flatzinc.reader import read_model
from fzn_solver.settings import Nogoods, Settings
from fzn_solver.solver import Solver

NOGOODS = get_args(Nogoods)


@dataclass
class Result:
    #: The output values of each solution, in the order found.
    rows: list[tuple[int, ...]]
    objectives: list[int | None]
    is_exhausted: bool
    statistics: dict
    warnings: list[str]


def solve(text, **settings):
    """Takes the fields of `Settings`. Finds all solutions unless told otherwise."""
    warnings = []
    solver = Solver(
        read_model(text.encode()),
        Settings(**{"solution_limit": 0, **settings}),
        StopFlag(),
        warn=warnings.append,
        log=None,
    )
    found = [(tuple(solution.values), solution.objective) for solution in solver.solutions()]
    return Result(
        [row for row, _ in found],
        [objective for _, objective in found],
        solver.is_exhausted,
        solver.statistics(),
        warnings,
    )
