"""Variations on a flat model, and free search on them."""

from collections.abc import Iterable, Iterator, Sequence
from copy import copy

from fzn_solver.errors import InputError, SolverFault
from fzn_solver.flatzinc.items import Constraint
from fzn_solver.flatzinc.model import Model, Operand, Output
from fzn_solver.options.settings import Settings
from fzn_solver.solving.portfolio import Portfolio
from fzn_solver.solving.session import make_solver
from fzn_solver.solving.solutions import Solution
from fzn_solver.solving.solver import Solver
from fzn_solver.strategies.strategy import Context


def varied(model: Model, shown: Sequence[Operand], more: Iterable[Constraint] = ()) -> Model:
    """A copy with no objective and no annotations, whose solutions give the values of `shown`."""
    other = copy(model)
    other.variables, other.constraints = list(model.variables), [*model.constraints, *more]
    other.outputs = [Output("shown", list(shown), ())]
    other.sense, other.objective, other.search = "satisfy", None, []
    other.objective_scale = None
    return other


def settle(model: Model, work_units: float, context: Context) -> Solution | bool | None:
    """A solution, False if there is none, or None if that much work does not tell."""
    solver = make_solver(model, Settings(free_search=True, work_limit=work_units), context)
    for solution in solutions_of(solver):
        return solution
    context.stop.check()
    return False if solver.is_exhausted else None


def solutions_of(solver: Solver | Portfolio) -> Iterator[Solution]:
    """A search that could miss values beyond 64 bits ends as one that is not exhausted."""
    try:
        yield from solver.solutions()
    except SolverFault:
        raise
    except InputError:
        return
