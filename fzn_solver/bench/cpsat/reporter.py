"""CP-SAT's solutions and its verdict, printed as a FlatZinc solver does."""

import os
import sys
import threading
from typing import NoReturn

from ortools.sat.python import cp_model_helper as sat

from fzn_solver.bench.cpsat.flags import Flags
from fzn_solver.bench.cpsat.terms import Var
from fzn_solver.bench.cpsat.translation import Output


class Reporter(sat.SolutionCallback):  # type: ignore[misc]
    """Prints solutions as they come, or holds the best one back until the end."""

    def __init__(self, flags: Flags) -> None:
        super().__init__()
        self.outputs: list[Output] = []
        self.optimises = False
        self._flags = flags
        self._lock = threading.RLock()
        self._has_found = False
        self._held = ""

    def OnSolutionCallback(self) -> None:
        if self._has_found and not (self.optimises or self._flags.all_solutions):
            return
        text = "".join(map(self._assignment, self.outputs)) + "----------\n"
        with self._lock:
            self._has_found = True
            if self._flags.all_solutions or self._flags.intermediate:
                print(text, end="", flush=True)
            else:
                self._held = text

    def print_statistics(self, **values: float) -> None:
        if self._flags.statistics:
            lines = [f"%%%mzn-stat: {name}={value}\n" for name, value in values.items()]
            print("".join(lines) + "%%%mzn-stat-end", flush=True)

    def finish(self, response: sat.CpSolverResponse | None = None) -> NoReturn:
        """Ends the process, whatever its other threads are doing."""
        self._lock.acquire()
        status = response.status if response else sat.UNKNOWN
        if response and status == sat.MODEL_INVALID:
            fail(f"CP-SAT refuses the model: {response.solution_info[:500]}")
        print(self._held, end="")
        if not self._has_found:
            print("=====UNSATISFIABLE=====" if status == sat.INFEASIBLE else "=====UNKNOWN=====")
        elif status == sat.OPTIMAL and (self.optimises or self._flags.all_solutions):
            print("==========")
        if response:
            values = {"failures": response.num_conflicts, "solveTime": round(response.wall_time, 3)}
            if self.optimises and self._has_found:
                values["objective"] = round(response.objective_value)
                values["objectiveBound"] = round(response.best_objective_bound)
            self.print_statistics(**values)
        sys.stdout.flush()
        os._exit(0)

    def _assignment(self, output: Output) -> str:
        values = [self.SolutionIntegerValue(x) if type(x) is Var else x for x in output.terms]
        words = [("false", "true")[v] for v in values] if output.is_bool else map(str, values)
        return output.prefix + ", ".join(words) + output.suffix


def fail(message: str) -> NoReturn:
    print(message, file=sys.stderr, flush=True)
    os._exit(1)
