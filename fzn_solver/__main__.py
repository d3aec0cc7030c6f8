"""`python -m fzn_solver`, and the script that MiniZinc starts."""

import gc
import os
import sys
from importlib import import_module

if __name__ == "__main__":
    # Imports make many objects and no garbage.
    gc.set_threshold(50_000)
    if sys.argv[1:2] == ["--registered-python"]:
        # Recent versions of MiniZinc follow the interpreter's link out of its virtual environment.
        python = sys.argv.pop(2)
        del sys.argv[1]
        if python != sys.executable:
            os.execv(python, [python, "-P", *sys.argv])
    if not __package__:
        # Run the copy that was registered, whatever else on the path has the same name.
        sys.path.insert(0, os.path.dirname(os.path.dirname(os.path.abspath(__file__))))
        import_module("fzn_solver")
        del sys.path[0]

    from fzn_solver.cli.main import main

    sys.exit(main())
