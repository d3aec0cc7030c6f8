from fzn_solver.engine.search import Search

#: An even handle, one of ">=", "<=", "==" and "!=", and a value.
Statement = tuple[int, str, int]

class Inspector:
    def __init__(self, search: Search) -> None: ...
    def propagate(self) -> bool:
        """False on a conflict."""

    def decide(self, x: int, relation: str, value: int) -> None: ...
    def backtrack(self, level: int) -> None: ...
    def inferences(self) -> list[tuple[list[Statement], Statement]]:
        """The premises and conclusion of each pruning on this level, at several strengths."""

    def conflict(self) -> list[Statement]: ...
