from fzn_solver.engine.search import Search

class Vivifier:
    shortened: int
    def __init__(self, search: Search) -> None: ...
    def vivify(self) -> int:
        """At the root, try a few of the clauses that have not been tried. Returns how many."""
