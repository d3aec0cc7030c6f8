"""Run by the Python that has ortools: the front end on many files, for the price of one start."""

import os
import runpy
import sys
from types import ModuleType

sys.modules["pandas"] = ModuleType("pandas")
__import__("ortools.sat.python.cp_model_helper")
script, *files = sys.argv[1:]
sys.path.insert(0, script.partition("fzn_solver/bench/cpsat")[0])
__import__("fzn_solver.bench.cpsat.program")
assert "highspy" not in sys.modules

for file in files:
    if (child := os.fork()) == 0:
        os.dup2(os.open(f"{file}.out", os.O_WRONLY | os.O_CREAT | os.O_TRUNC), 1)
        os.dup2(1, 2)
        sys.argv = [script, "-a", "-f", file]
        runpy.run_path(script, run_name="__main__")
    os.waitpid(child, 0)
