"""Finds a smallest set of constraints to drop, as an optimisation problem for free search."""

from collections.abc import Iterator, Sequence

from fzn_solver.explaining.flat_models import varied
from fzn_solver.flatzinc.intset import IntSet
from fzn_solver.flatzinc.items import Constraint, Variable
from fzn_solver.flatzinc.model import Model
from fzn_solver.options.settings import Settings
from fzn_solver.solving.session import make_solver
from fzn_solver.strategies.strategy import Context


def ever_smaller_drops(
    model: Model, conflict: Sequence[int], context: Context
) -> Iterator[list[int]]:
    """The last is a smallest, unless the search is stopped."""
    switches = model.output_operands()
    kept = Variable("kept", len(model.variables), IntSet.between(0, len(switches) - 1), False, True)
    total = Constraint("bool_lin_eq", ([1] * len(switches), switches, kept))
    one_goes = Constraint("bool_clause", ([], [switches[k] for k in conflict]))
    problem = varied(model, switches, [total, one_goes])
    problem.variables.append(kept)
    problem.sense, problem.objective = "maximize", kept
    for solution in make_solver(problem, Settings(free_search=True), context).solutions():
        drop = [k for k, is_on in enumerate(solution.values) if not is_on]
        yield drop
        if len(drop) == 1:
            return
    context.stop.check()
