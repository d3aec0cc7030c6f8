from fzn_solver.model.presolved import PresolvedModel
from fzn_solver.posting.builder import Builder

class Poster:
    def __init__(self, model: PresolvedModel, builder: Builder) -> None: ...
    def post(self) -> None: ...
    def row_of(self, constraint: int) -> int | None:
        """By the engine's number for it."""
