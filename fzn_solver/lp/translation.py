"""From the presolved model to a matrix, in steps that a caller can spread out."""

from collections.abc import Generator
from contextlib import suppress

from fzn_solver.lp.global_rows import RELAXATIONS
from fzn_solver.lp.matrix import Matrix
from fzn_solver.lp.relaxation import Relaxation
from fzn_solver.lp.writer import LeftOut, Writer
from fzn_solver.posting.network import Network

ROWS_BY_STEP = 500
#: Constraints are left out once the matrix has this many entries, which take about 100 MB.
MOST_NONZEROS = 2_000_000
GLOBAL_STEPS = 3000


def translate(network: Network, matrix: Matrix) -> Generator[None, None, Relaxation]:
    """Each step must be taken at the root. The search may go on between them."""
    constraints = network.model.constraints
    writer = Writer(matrix, network.model, network.builder)
    for first in range(0, len(constraints), ROWS_BY_STEP):
        if matrix.nonzeros < MOST_NONZEROS:
            writer.add_model_rows(first, first + ROWS_BY_STEP)
            yield
    for constraint in constraints.globals.values():
        if constraint.name in RELAXATIONS and matrix.nonzeros < MOST_NONZEROS:
            matrix.steps += GLOBAL_STEPS
            with suppress(LeftOut, OverflowError):
                RELAXATIONS[constraint.name](writer, *constraint.args)
            yield
    writer.finish(network.objective)
    return Relaxation(matrix, writer.circuits)
