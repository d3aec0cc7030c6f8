from fzn_solver.engine.search import Search

class Matrix:
    nonzeros: int
    #: The work on it that is yet to be counted, in about nanoseconds.
    steps: int
    #: Whether a row, a cut or a sum of them has failed the check of `--debug-solution`.
    excludes_known_solution: bool
    def __init__(self, search: Search) -> None: ...
