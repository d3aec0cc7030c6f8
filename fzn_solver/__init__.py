"""A MiniZinc backend with a compiled, clause-learning engine.

The names in `__all__` are the public ones. They are imported on first use, as the command line
starts here too.
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_solver.api import (
        Explanation,
        InputError,
        Options,
        Result,
        Solution,
        Solve,
        SourceConstraint,
        Status,
        Variables,
        explain,
        minizinc_solver,
        solve,
    )

__version__ = "0.1.0"
__all__ = [
    "Explanation",
    "InputError",
    "Options",
    "Result",
    "Solution",
    "Solve",
    "SourceConstraint",
    "Status",
    "Variables",
    "explain",
    "minizinc_solver",
    "solve",
]


def __getattr__(name: str) -> object:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from fzn_solver import api

    return getattr(api, name)
