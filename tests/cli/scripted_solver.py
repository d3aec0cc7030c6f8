"""The command line over a solver that finds x = 1 and x = 2, and then misbehaves as told.

Usage: python scripted_solver.py hang|overflow|exhaust-memory|fail-import|crash [FLAGS] FILE
"""

import sys
import time
from types import SimpleNamespace

from fzn_solver.cli.main import main
from fzn_solver.errors import InputError
from fzn_solver.solving import solver
from fzn_solver.solving.gap import Standing

ERRORS = {
    "overflow": InputError("int_times overflows", 7),
    "exhaust-memory": MemoryError(),
    "fail-import": ImportError("failed to map segment from shared object"),
    "crash": KeyError("slip"),
}


class ScriptedSolver:
    is_exhausted = False

    def __init__(self, model, plan, context, trace):
        self.model, self.plan = model, plan
        self.warn = context.warn

    def solutions(self):
        for value in (1, 2):
            yield SimpleNamespace(values=[value], objective=value)
        if sys.argv[1] in ERRORS:
            raise ERRORS[sys.argv[1]]
        self.warn("hanging")
        time.sleep(60)

    def standing(self):
        return Standing(2, None, 2, 0, "script")

    def statistics(self):
        return {"nodes": 2}


if __name__ == "__main__":
    solver.Solver = ScriptedSolver
    main(sys.argv[2:])
