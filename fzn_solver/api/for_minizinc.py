"""This installation as a solver for the `minizinc` package."""

import json
from typing import TYPE_CHECKING

from fzn_solver.cli.configuration import configuration_text
from fzn_solver.cli.minizinc_version import writes_json

if TYPE_CHECKING:
    import minizinc


def minizinc_solver(driver: "minizinc.Driver | None" = None) -> "minizinc.Solver":
    """It needs no registering. It suits the MiniZinc of `driver`, or of the default driver."""
    import minizinc

    from fzn_solver.api.unregistered_solver import UnregisteredSolver

    fields = json.loads(configuration_text(wants_json=False))
    # Even when given a file, MiniZinc prefers a registered solver that has the same id.
    solver = UnregisteredSolver(**fields | {"id": f"{fields['id']}-unregistered"})
    driver = driver or getattr(minizinc, "default_driver", None)
    solver.wants_json = driver is not None and writes_json(driver.parsed_version)
    return solver
