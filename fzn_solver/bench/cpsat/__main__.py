"""The script that MiniZinc or `bench` starts."""

import os
import sys
from importlib import import_module
from pathlib import Path
from types import ModuleType

if __name__ == "__main__":
    # This Python need not have fzn-solver installed, and must keep to its own packages.
    sys.path.insert(0, str(Path(os.path.abspath(__file__)).parents[3]))
    import_module("fzn_solver")
    del sys.path[0]
    # CP-SAT's module imports pandas, which is slow to load and is not needed here.
    sys.modules.setdefault("pandas", ModuleType("pandas"))

    from fzn_solver.bench.cpsat.program import main

    main(sys.argv[1:])
