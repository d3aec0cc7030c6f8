"""Solving FlatZinc text inside the test's own process."""

from dataclasses import dataclass
from itertools import product
from pathlib import Path
from threading import Timer
from typing import get_args

from fzn_solver.engine.stop import StopFlag
from fzn_solver.flatzinc.loading import parse
from fzn_solver.flatzinc.output import SolutionFormat
from fzn_solver.options.arms import ARMS, defaults
from fzn_solver.options.settings import Nogoods, Settings
from fzn_solver.posting.network import Network, presolved
from fzn_solver.solving.portfolio import Portfolio
from fzn_solver.solving.session import make_solver, resolve
from fzn_solver.solving.solver import Solver
from fzn_solver.strategies.strategy import Context
from tests.support.limits import AT_ONCE

NOGOODS = get_args(Nogoods)
#: Turns a propagation that would never end into a failure.
MOST_SECONDS = 120


@dataclass
class Result:
    #: The output values of each solution, in the order found.
    rows: list[tuple[int, ...]]
    objectives: list[int | None]
    is_exhausted: bool
    statistics: dict
    warnings: list[str]
    trace: list[dict]
    solver: Solver | Portfolio


def plan_of(text="solve satisfy;", **settings):
    return resolve(parse(text.encode()), Settings(**settings), lambda _: None)[0]


def solver_of(text, context=None, **settings):
    context = context or Context(StopFlag(), lambda _: None)
    return make_solver(parse(text.encode()), Settings(**settings), context)


def posted(text, presolve=True, **settings):
    """The network, with no search on it."""
    model = presolved(parse(text.encode()), StopFlag(), presolve)
    return Network(model, plan_of(**settings).engine, StopFlag())


def solve(text, classifier=None, recipe=None, **settings):
    """Takes the fields of `Settings`. Finds all solutions unless told otherwise.

    `recipe` makes that of continuous search from the model.
    """
    warnings, trace, stop = [], [], StopFlag()
    model = parse(text.encode())
    context = Context(stop, warnings.append, classifier=classifier, recipe=recipe and recipe(model))
    given = Settings(**{"solution_limit": 0, **settings})
    solver = make_solver(model, given, context, trace.append)
    timer = Timer(MOST_SECONDS, stop.request)
    timer.start()
    try:
        found = [(tuple(solution.values), solution.objective) for solution in solver.solutions()]
    finally:
        timer.cancel()
        timer.join()
    return Result(
        [row for row, _ in found],
        [objective for _, objective in found],
        solver.is_exhausted,
        solver.statistics(),
        warnings,
        trace,
        solver,
    )


def solve_debugged(text, row, folder, **settings):
    """Solve with `--debug-solution`, given a row of output values."""
    path = Path(folder, "solution.txt")
    path.write_text(SolutionFormat(parse(text.encode())).render(row))
    return solve(text, debug_solution=str(path), **settings)


SETTINGS = [
    {"nogoods": nogoods, "free_search": free_search, "presolve": presolve}
    for nogoods, free_search, presolve in product(NOGOODS, [False, True], [True, False])
] + [
    {"lns": True, "restart_scale": 1, "check": True},
    {"threads": 3, "restart_scale": 1},
    {"free_search": True, "free_with": "chs,random,bandit", "restart_scale": 1, "limits": AT_ONCE},
]
#: Turns a search that would never end into a failure.
NODE_LIMIT = 3_000_000


def solve_every_way(network, seed):
    """Gives each result with what is needed to reproduce it."""
    text = network.flatzinc()
    for settings in SETTINGS:
        context = f"{settings}, seed {seed}\n{text}"
        try:
            result = solve(text, seed=seed, node_limit=NODE_LIMIT, **settings)
        except Exception as error:
            error.add_note(context)
            raise
        assert result.is_exhausted, context
        yield result, context


def only(*parts):
    """For `free_without`: every other arm but activity. The switches stay."""
    return ",".join(name for name in defaults() if name in ARMS and name not in parts)
