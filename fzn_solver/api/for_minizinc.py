"""This installation as a solver for the `minizinc` package."""

import json
from typing import TYPE_CHECKING

from fzn_solver.cli.configuration import solver_configuration

if TYPE_CHECKING:
    import minizinc


def minizinc_solver() -> "minizinc.Solver":
    """It needs no registering."""
    import minizinc

    fields = json.loads(solver_configuration())
    # Even when given a file, MiniZinc prefers a registered solver that has the same id.
    return minizinc.Solver(**fields | {"id": f"{fields['id']}-unregistered"})
